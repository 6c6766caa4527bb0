// What `ulimit` leaves to this process, and failing in words that name it.
#ifndef COMMON_SYSTEM_LIMITS_H_
#define COMMON_SYSTEM_LIMITS_H_

#include <cstdint>
#include <string>

namespace percolab {

// The stack of each thread, once PrepareForLimits has found a limit on memory.
inline constexpr uint64_t kSmallStackBytes = 1 << 20;

// How many more threads `ulimit -u` lets this user start, or `wanted` if that is fewer.
uint64_t SpareThreads(uint64_t wanted);

// How many more bytes `ulimit -v` and `ulimit -d` let this process map. UINT64_MAX without them.
uint64_t SpareAddressSpace();

// Whether `count` more files could be opened now. Opens none.
bool HasSpareDescriptors(int count);

// "ulimit -n 40"
std::string DescriptorLimit();

// " (under ulimit -u 60, ulimit -v 200000)", for the limits on threads and memory that are near
// enough to explain a failure. Else empty.
std::string UnderLimits();

// Call before any thread is started, with the number that the program cannot do without. Makes
// threads small under a limit on memory. If there is no room for them, or memory or threads run
// out later, the program ends with a message that names the limit.
// Only the first call counts.
void PrepareForLimits(uint64_t threads);

}  // namespace percolab

#endif  // COMMON_SYSTEM_LIMITS_H_
