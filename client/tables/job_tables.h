// The server's answers as tables. Their column names are public: see docs/commands.md.
#ifndef CLIENT_TABLES_JOB_TABLES_H_
#define CLIENT_TABLES_JOB_TABLES_H_

#include <vector>

#include "client/tables/table.h"
#include "percolab/v1/job_service.pb.h"

namespace percolab {

Table ResultsTable(const std::vector<v1::ResultRow>& rows);
Table SizesTable(const std::vector<v1::SizesRow>& rows);
Table JobsTable(const std::vector<v1::Job>& jobs);
Table WorkersTable(const v1::WorkerList& workers);

}  // namespace percolab

#endif  // CLIENT_TABLES_JOB_TABLES_H_
