#include "worker/replay.h"

#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <fstream>
#include <new>
#include <vector>

#include "absl/numeric/int128.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "common/physics/cost.h"
#include "common/system/files.h"
#include "common/system/status_macros.h"
#include "common/text/text.h"
#include "worker/engine/engine.h"

namespace percolab {
namespace {

// The lattice is held whole while it is written.
constexpr uint64_t kMaxLatticeBytes = uint64_t{8} << 30;

// The start of a version 1.0 .npy file: the data begins at a multiple of 64 bytes.
std::string NumpyHeader(const std::vector<uint32_t>& shape) {
  constexpr size_t kPreambleBytes = 10;
  std::string description = absl::StrCat("{'descr': '|u1', 'fortran_order': False, 'shape': (",
                                         absl::StrJoin(shape, ", "), "), }");
  description.append(63 - (kPreambleBytes + description.size()) % 64, ' ').push_back('\n');
  const std::string preamble = {
      '\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, static_cast<char>(description.size()), 0};
  return preamble + description;
}

absl::Status WriteLattice(const LatticeSpec& spec, uint32_t size, const std::string& path) {
  std::vector<uint32_t> shape(spec.model.dim(), size);
  const uint32_t layers = spec.model.Layers();
  const uint64_t bytes = layers * spec.model.Cells(size);
  if (layers > 1) shape.insert(shape.begin(), layers);
  if (bytes > kMaxLatticeBytes) {
    return absl::InvalidArgumentError(
        absl::StrCat("--lattice: the lattice of L = ", size, " takes ", FormatBytes(bytes),
                     ", and the limit is ", FormatBytes(kMaxLatticeBytes),
                     "; choose a smaller --L, whose lattice is a corner of it"));
  }
  const std::vector<uint8_t> lattice = DrawLattice(spec, size);

  // A pipe, a device or a link is written through; a file is replaced in one step.
  std::error_code missing;
  const auto existing = std::filesystem::symlink_status(path, missing);
  const bool replace = missing || std::filesystem::is_regular_file(existing);
  const std::string draft = replace ? absl::StrCat(path, ".", getpid(), ".part") : path;
  std::ofstream file(draft, std::ios::binary);
  file << NumpyHeader(shape);
  file.write(reinterpret_cast<const char*>(lattice.data()), std::ssize(lattice));
  file.close();
  if (file && (!replace || std::rename(draft.c_str(), path.c_str()) == 0)) return absl::OkStatus();
  absl::Status error = FileError("write", path);
  if (replace) std::remove(draft.c_str());
  return error;
}

// By hand, because JSON libraries stop at 64 bits.
std::string RecordJson(const Record& record, const LatticeSpec& spec, bool names_replica) {
  std::string json = names_replica ? absl::StrCat("{\"replica\":", spec.replica, ",") : "{";
  absl::StrAppend(&json, "\"L\":", record.size);
  for (const Observable& observable : kObservables) {
    if (observable.key == nullptr) continue;
    absl::StrAppendFormat(&json, ",\"%s\":%d", observable.key,
                          absl::uint128{observable.integer(record, spec.model)});
  }
  return absl::StrCat(json, ",\"n_s\":[", absl::StrJoin(record.n_s, ","), "]}");
}

}  // namespace

absl::Status Replay(LatticeSpec spec, std::optional<uint64_t> last_replica,
                    std::span<const uint32_t> sizes, CodePath path, const std::string& lattice_file,
                    std::ostream& out) {
  std::atomic<bool> output_failed = false;
  const auto print = [&](const Record& record) {
    if (!(out << RecordJson(record, spec, last_replica.has_value()) << std::endl))
      output_failed = true;
  };
  try {
    if (!lattice_file.empty()) RETURN_IF_ERROR(WriteLattice(spec, sizes.back(), lattice_file));
    Engine engine(path);
    do {
      engine.Grow(spec, sizes, print, &output_failed);
    } while (!output_failed && spec.replica++ < last_replica.value_or(0));
  } catch (const std::bad_alloc&) {
    return absl::ResourceExhaustedError(
        absl::StrCat("out of memory: L = ", sizes.back(), " needs up to ",
                     FormatBytes(ReplicaBytes(spec.model, spec.p, sizes.back())),
                     lattice_file.empty() ? "" : ", and --lattice a byte for each site or link",
                     "; choose a smaller --L or a larger machine"));
  }
  return output_failed ? FileError("write", "the records") : absl::OkStatus();
}

}  // namespace percolab
