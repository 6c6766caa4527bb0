// Tokens, certificates, and the server as any gRPC client meets it.
#include <gmock/gmock.h>

#include <filesystem>

#include "percolab/v1/job_service.pb.h"
#include "proto/access/access.h"
#include "tests/end_to_end/client_calls.h"
#include "tests/service/raw_call.h"

namespace percolab {
namespace {

using testing::HasSubstr;
using testing::Not;

class AccessControlTest : public testing::Test {
 protected:
  AccessControlTest() {
    lab_.StartServer();
    client_ = ReadAccessFile(lab_.client_access()).value();
    worker_ = ReadAccessFile(lab_.worker_access()).value();
  }

  std::string Saved(const Access& access) {
    WriteFile(lab_.File("access.json"), FormatAccess(access));
    return lab_.File("access.json");
  }

  void ExpectClientRefused(const Access& access, const std::string& cause) {
    const Outcome outcome = lab_.Client({"jobs", "--access", Saved(access)});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_THAT(outcome.err, Not(HasSubstr(access.token)));
  }

  void ExpectWorkerRefused(const Access& access, const std::string& cause) {
    const Outcome outcome = RunToEnd({Program("percolab-worker"), "--access", Saved(access)});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_THAT(outcome.err, Not(HasSubstr(access.token)));
  }

  Lab lab_;
  Access client_;
  Access worker_;
};

TEST_F(AccessControlTest, TheProgramsSayWhyTheyWereRefused) {
  ExpectClientRefused(worker_, "use client.json");
  ExpectWorkerRefused(client_, "use worker.json");
  Lab other;
  other.StartServer();
  Access foreign = ReadAccessFile(other.client_access()).value();
  foreign.address = client_.address;
  ExpectClientRefused(foreign, "another server's");
  ExpectWorkerRefused(foreign, "another server's");
  foreign.certificate = client_.certificate;
  ExpectClientRefused(foreign, "wrong token");
  ExpectWorkerRefused(foreign, "wrong token");
}

TEST_F(AccessControlTest, AWorkerWithABadAccessFileExitsWith2) {
  WriteFile(lab_.File("cut.json"), FormatAccess(worker_).substr(0, 100));
  for (const char* name : {"cut.json", "missing.json"}) {
    const Outcome outcome = RunToEnd({Program("percolab-worker"), "--access", lab_.File(name)});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(name));
  }
}

TEST_F(AccessControlTest, AccessFilesOutliveARestartAndTokensCanBeReplaced) {
  Succeed(lab_, "submit --p 0.5 --L 4 --runs 10 --name kept");
  lab_.StartServer({"--new-tokens", "worker"});
  EXPECT_THAT(Succeed(lab_, "jobs --access " + Saved(client_)), HasSubstr("kept"));
  ExpectWorkerRefused(worker_, "wrong token");
  Process& worker = lab_.StartWorker();
  Succeed(lab_, "wait kept");

  // The worker reads its file again, which here is the server's own.
  lab_.StartServer({"--new-tokens", "all"});
  ExpectClientRefused(client_, "wrong token");
  Succeed(lab_, "submit --p 0.5 --L 4 --runs 10 --wait");
  for (const std::string& file : {lab_.client_access(), lab_.worker_access()}) {
    const std::string token = ReadAccessFile(file)->token;
    EXPECT_THAT(lab_.server().err() + worker.err(), Not(HasSubstr(token)));
  }
  for (const auto& entry : std::filesystem::directory_iterator(lab_.dir())) {
    EXPECT_EQ(static_cast<int>(entry.status().permissions()), 0600) << entry.path();
  }
}

TEST_F(AccessControlTest, HealthAndReflectionAnswerToEitherToken) {
  for (const Access& access : {client_, worker_}) {
    EXPECT_EQ(CallRaw(access, "/grpc.health.v1.Health/Check").bytes, "\x08\x01");  // SERVING
    const std::string list_services("\x3a\x00", 2);
    EXPECT_THAT(CallRaw(access, "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
                        list_services)
                    .bytes,
                HasSubstr("percolab.v1.JobService"));
  }
}

TEST_F(AccessControlTest, TheJobRulesHoldForAnyClient) {
  v1::JobSpec spec;
  spec.add_p(35);
  const grpc::Status status =
      CallRaw(client_, "/percolab.v1.JobService/SubmitJob", spec.SerializeAsString()).status;
  EXPECT_EQ(status.error_code(), grpc::INVALID_ARGUMENT);
  EXPECT_EQ(status.error_message(), "p is 35: it must be from 0 to 1");
  EXPECT_FALSE(CallRaw(client_, "/percolab.v1.JobService/SubmitJob", "\xff\xff").status.ok());
  EXPECT_TRUE(CsvOf(lab_, "jobs").empty());
}

}  // namespace
}  // namespace percolab
