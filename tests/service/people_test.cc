// Named access files, as a lab uses them.
#include <gmock/gmock.h>

#include <csignal>
#include <filesystem>

#include "percolab/v1/job_service.pb.h"
#include "tests/end_to_end/client_calls.h"
#include "tests/service/raw_call.h"

namespace percolab {
namespace {

using testing::HasSubstr;
using testing::Not;

class PeopleTest : public testing::Test {
 protected:
  PeopleTest() { lab_.StartServer(); }

  std::string Add(const std::string& name, const std::string& role = "user") {
    Succeed(lab_, "access add " + name + " --role " + role + " --out " + lab_.File(name));
    return " --access " + lab_.File(name);
  }

  // Everyone here has the login name "ada".
  Outcome Try(const std::string& line) {
    return RunToEnd(Words{Program("percolab")} + Typed(line),
                    {"LOGNAME=ada", "PERCOLAB_DIR=" + lab_.dir()});
  }

  void ExpectRefused(const std::string& line, int status, const std::string& cause) {
    const Outcome outcome = Try(line);
    EXPECT_EQ(outcome.status, status) << line;
    EXPECT_THAT(outcome.err, HasSubstr(cause)) << line;
  }

  const std::string submit_ = "submit --p 0.3 --L 64 --runs 1e9";
  Lab lab_;
};

TEST_F(PeopleTest, ANameOwnsItsJobsAndALoginNameDoesNotPassForIt) {
  const std::string ada = Add("ada"), bo = Add("bo");
  for (const std::string& who : {ada, bo, std::string()}) ASSERT_EQ(Try(submit_ + who).status, 0);
  lab_.StartServer();
  EXPECT_EQ(Try("jobs --format csv --columns owner" + bo).out, "id,owner\n1,ada\n2,bo\n3,ada\n");
  for (const auto& [who, own] :
       std::map<std::string, std::string>{{ada, "1"}, {bo, "2"}, {"", "3"}}) {
    EXPECT_THAT(Try("pause last" + who).err, HasSubstr("job " + own + " is paused"));
  }
  ExpectRefused("delete 3" + ada, 1, "belongs to the login name 'ada'");
  ExpectRefused("cancel 1" + bo, 1, "belongs to the access name 'ada'");
  ExpectRefused("cancel last" + Add("cy"), 1, "cy has no job here");

  // Whatever a client claims, the server says whose job it is.
  v1::JobSpec spec;
  spec.add_p(0.5);
  spec.add_sizes(4);
  spec.set_runs(1);
  spec.set_owner("ada");
  spec.set_owner_is_access_name(true);
  for (const std::string& file : {lab_.File("bo"), lab_.client_access()}) {
    ASSERT_TRUE(CallRaw(ReadAccessFile(file).value(), "/percolab.v1.JobService/SubmitJob",
                        spec.SerializeAsString())
                    .status.ok());
  }
  for (const std::string job : {"4", "5"}) ExpectRefused("delete " + job + ada, 1, "only its own");

  // A new file for the same name keeps the jobs.
  Succeed(lab_, "access remove ADA");
  std::filesystem::remove(lab_.File("ada"));
  EXPECT_THAT(Try("delete last" + Add("ada")).err, HasSubstr("deleted job 1"));
}

TEST_F(PeopleTest, RemovalEndsOpenStreamsAndOutlivesARestart) {
  const std::string viewer = Add("vi", "viewer"), ada = Add("ada");
  Succeed(lab_, submit_ + ada);
  Process worker(Words{Program("percolab-worker")} +
                 Typed("--threads 1 --priority normal" + Add("node", "worker")));
  Process& watch = lab_.StartClient(Typed("watch 1" + viewer));
  Process& other_watch = lab_.StartClient(Typed("watch 1" + ada));
  ASSERT_TRUE(AwaitFirstRow(lab_, "1"));
  ASSERT_TRUE(Eventually([&] { return watch.err().find('%') != std::string::npos; }));
  EXPECT_EQ(CsvOf(lab_, "workers").at(0)["access"], "node");
  Succeed(lab_, "access remove vi");
  EXPECT_THAT(watch.Wait().err, HasSubstr("'vi' was removed"));
  EXPECT_TRUE(worker.IsRunning());
  Succeed(lab_, "access remove node");
  const Outcome left = worker.Wait();
  EXPECT_EQ(left.status, 2);
  EXPECT_THAT(left.err, HasSubstr("'node' was removed"));
  EXPECT_TRUE(CsvOf(lab_, "workers").empty());
  EXPECT_TRUE(other_watch.IsRunning());

  lab_.StartServer();
  ExpectRefused("jobs" + viewer, 1, "removed");
  EXPECT_EQ(Try("access list --format csv --columns role").out, "name,role\nada,user\n");
}

TEST_F(PeopleTest, OnlyTheAccessFileHoldsTheToken) {
  const std::string zoe = Add("Zoë");
  Succeed(lab_, submit_ + zoe);
  Succeed(lab_, "backup " + lab_.dir() + "/backup.db" + zoe);
  const std::string token = ReadAccessFile(lab_.File("Zoë"))->token;
  EXPECT_EQ(static_cast<int>(std::filesystem::status(lab_.File("Zoë")).permissions()), 0600);
  EXPECT_EQ(CsvOf(lab_, "status last" + zoe).at(0)["owner"], "Zoë");
  EXPECT_THAT(lab_.server().err() + Try("access list --format json").out, Not(HasSubstr(token)));
  for (const auto& entry : std::filesystem::directory_iterator(lab_.dir())) {
    EXPECT_EQ(ReadFile(entry.path()).find(token), std::string::npos) << entry.path();
  }
}

TEST_F(PeopleTest, MistakesAreRefusedAndAddNobody) {
  const std::string ada = Add("ada"), out = " --out " + lab_.File("new");
  ExpectRefused("access add ADA --role viewer" + out, 1, "already has access");
  ExpectRefused("access add bo --role admin" + out, 2, "viewer");
  ExpectRefused("access add bo" + out, 2, "--role is missing");
  ExpectRefused("access add b\x1bo --role user" + out, 2, "control characters");
  ExpectRefused("access add bo --role user --out " + lab_.client_access(), 2, "does not exist yet");
  ExpectRefused("access add bo --role user" + out + "/below", 1, "nobody was added");
  ExpectRefused("access add bo --role user" + out + ada, 1, "server's own client.json");
  ExpectRefused("access remove bo", 1, "nobody has");
  lab_.server().Stop(SIGTERM);
  ExpectRefused("access add bo --role user" + out, 1, "no percolab-server runs");
  EXPECT_EQ(CsvOf(lab_, "access list").size(), 1);
  EXPECT_FALSE(std::filesystem::exists(lab_.File("new")));

  // Role 0 would be that of client.json.
  std::string people = ReadFile(lab_.dir() + "/people.json");
  WriteFile(lab_.dir() + "/people.json",
            people.replace(people.find("\"role\": 1"), 9, "\"role\": 0"));
  ExpectRefused("access list", 1, "people.json is damaged");
}

}  // namespace
}  // namespace percolab
