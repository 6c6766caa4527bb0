// The instruction sets that the engine is compiled for.
#ifndef WORKER_ENGINE_CODE_PATH_H_
#define WORKER_ENGINE_CODE_PATH_H_

#include <string_view>
#include <vector>

namespace percolab {

// Every code path gives the same records. kAvx512 needs VBMI2 and vector popcount too (Ice Lake,
// Zen 4 and later).
enum class CodePath { kPortable, kAvx2, kAvx512 };

// "portable", "avx2" or "avx512".
std::string_view CodePathName(CodePath path);

// The paths that this processor can run, slowest first. Never empty.
std::vector<CodePath> SupportedCodePaths();

}  // namespace percolab

#endif  // WORKER_ENGINE_CODE_PATH_H_
