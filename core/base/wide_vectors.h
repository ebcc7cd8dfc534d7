#pragma once

namespace govos {

#if defined(__x86_64__) && !defined(__AVX2__)
template <typename Work>
[[gnu::target("avx2"), gnu::flatten]] void withAvx2(const Work& work) {
  work();
}

/// Calls `work`, whose plain loops are compiled a second time, for wider vectors than every x86-64
/// processor has. Both versions round alike, so it is not for sums that the compiler may reorder.
template <typename Work>
void withWideVectors(const Work& work) {
  __builtin_cpu_supports("avx2") ? withAvx2(work) : work();
}
#else
template <typename Work>
void withWideVectors(const Work& work) {
  work();
}
#endif

}  // namespace govos
