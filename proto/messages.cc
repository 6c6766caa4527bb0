#include "proto/messages.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"

namespace percolab {
namespace {

const google::protobuf::FieldDescriptor* ColumnField(Column column) {
  static const auto kFields = [] {
    std::array<const google::protobuf::FieldDescriptor*, kColumnCount> fields;
    std::ranges::transform(kObservables, fields.begin(), [](const Observable& observable) {
      return v1::ResultRow::descriptor()->FindFieldByName(observable.name);
    });
    return fields;
  }();
  return kFields[column];
}

// A job and a lease name their model by the same fields.
template <typename Message>
Model ReadModel(const Message& message) {
  return {message.model() == v1::MODEL_BOND ? Kind::kBond : Kind::kSite,
          static_cast<int>(message.dim())};
}

template <typename Message>
void WriteModel(const Model& model, Message& message) {
  message.set_model(model.kind() == Kind::kBond ? v1::MODEL_BOND : v1::MODEL_SITE);
  message.set_dim(model.dim());
}

}  // namespace

Model ModelOf(const v1::JobSpec& spec) { return ReadModel(spec); }
Model ModelOf(const v1::Lease& lease) { return ReadModel(lease); }
void SetModel(const Model& model, v1::JobSpec& spec) { WriteModel(model, spec); }
void SetModel(const Model& model, v1::Lease& lease) { WriteModel(model, lease); }

std::string StateName(v1::JobState state) {
  return absl::AsciiStrToLower(absl::StripPrefix(v1::JobState_Name(state), "JOB_STATE_"));
}

bool HasEstimate(const v1::ResultRow& row, Column column) {
  return v1::ResultRow::GetReflection()->HasField(row, ColumnField(column));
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
