#include "proto/messages.h"

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"

namespace percolab {
namespace {

const google::protobuf::FieldDescriptor* ColumnField(Column column) {
  return v1::ResultRow::descriptor()->FindFieldByNumber(v1::ResultRow::kDensityFieldNumber +
                                                        static_cast<int>(column));
}

}  // namespace

std::string StateName(v1::JobState state) {
  return absl::AsciiStrToLower(absl::StripPrefix(v1::JobState_Name(state), "JOB_STATE_"));
}

const v1::Estimate& GetEstimate(const v1::ResultRow& row, Column column) {
  return static_cast<const v1::Estimate&>(
      v1::ResultRow::GetReflection()->GetMessage(row, ColumnField(column)));
}

v1::Estimate& MutableEstimate(v1::ResultRow& row, Column column) {
  return *static_cast<v1::Estimate*>(
      v1::ResultRow::GetReflection()->MutableMessage(&row, ColumnField(column)));
}

}  // namespace percolab
