// The build compiles this first, to see whether the toolkit and the host's compiler suit us.
#include <span>

static_assert(__CUDACC_VER_MAJOR__ >= 12);

__global__ void trial(float* value) {
  *value = 1;
}
