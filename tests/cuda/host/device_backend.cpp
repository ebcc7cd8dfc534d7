// The product's device source, unchanged, for the host compiler.
#include "device_backend.cu"
