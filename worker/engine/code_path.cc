#include "worker/engine/code_path.h"

#include "hwy/targets.h"

namespace percolab {

std::string_view CodePathName(CodePath path) {
  if (path == CodePath::kAvx512) return "avx512";
  return path == CodePath::kAvx2 ? "avx2" : "portable";
}

std::vector<CodePath> SupportedCodePaths() {
  const int64_t targets = hwy::SupportedTargets();
  std::vector<CodePath> paths = {CodePath::kPortable};
  if (targets & HWY_AVX2) paths.push_back(CodePath::kAvx2);
  if (targets & HWY_AVX3_DL) paths.push_back(CodePath::kAvx512);
  return paths;
}

}  // namespace percolab
