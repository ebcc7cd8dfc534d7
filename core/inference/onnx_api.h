// The part of ONNX Runtime's C interface that govos calls.
//
// That interface is one table of functions, which each release only appends to. The runtime's
// packages on PyPI have no header, so the entries are declared here by their places in the table.
#pragma once

#include <cstddef>
#include <cstdint>

namespace govos::ort {

/// The table's version in ONNX Runtime 1.17, which is the oldest that has all of these.
inline constexpr std::uint32_t kApiVersion = 17;

struct Status;
struct Environment;
struct Options;
struct CudaOptions;
struct Session;
struct Value;
struct MemoryInfo;
struct TypeInfo;
struct TensorInfo;

struct Allocator {
  std::uint32_t version;
  void* (*allocate)(Allocator*, std::size_t);
  void (*release)(Allocator*, void*);
  const MemoryInfo* (*describe)(const Allocator*);
};

/// What the library's function OrtGetApiBase returns.
struct ApiBase {
  void* const* (*tableOf)(std::uint32_t version);
  const char* (*version)();
};

/// As in the ONNX format.
enum ElementType : int {
  Float = 1,
  UInt8 = 2,
  Int8 = 3,
  Int32 = 6,
  Int64 = 7,
  Bool = 9,
  Float16 = 10,
  Double = 11,
};

inline constexpr int kFatalOnly = 4;  ///< A level of logging.

template <int kPlace, typename Function>
struct Entry {
  static Function* in(void* const* table) { return reinterpret_cast<Function*>(table[kPlace]); }
};

using Texts = const char* const*;

// Each has the name that the runtime's documentation gives it.
using GetErrorMessage = Entry<2, const char*(const Status*)>;
using CreateEnv = Entry<3, Status*(int, const char*, Environment**)>;
using DisableTelemetryEvents = Entry<6, Status*(const Environment*)>;
using CreateSession = Entry<7, Status*(const Environment*, const char*, const Options*, Session**)>;
using CreateSessionFromArray =
    Entry<8, Status*(const Environment*, const void*, std::size_t, const Options*, Session**)>;
using Run = Entry<9, Status*(Session*, const void*, Texts, const Value* const*, std::size_t, Texts,
                             std::size_t, Value**)>;
using CreateSessionOptions = Entry<10, Status*(Options**)>;
using DisableMemPattern = Entry<17, Status*(Options*)>;
using SetSessionGraphOptimizationLevel = Entry<23, Status*(Options*, int)>;
using SetIntraOpNumThreads = Entry<24, Status*(Options*, int)>;
using SessionGetInputCount = Entry<30, Status*(const Session*, std::size_t*)>;
using SessionGetOutputCount = Entry<31, Status*(const Session*, std::size_t*)>;
using SessionGetInputTypeInfo = Entry<33, Status*(const Session*, std::size_t, TypeInfo**)>;
using SessionGetOutputTypeInfo = Entry<34, Status*(const Session*, std::size_t, TypeInfo**)>;
using SessionGetInputName = Entry<36, Status*(const Session*, std::size_t, Allocator*, char**)>;
using SessionGetOutputName = Entry<37, Status*(const Session*, std::size_t, Allocator*, char**)>;
using CreateTensorWithDataAsOrtValue =
    Entry<49, Status*(const MemoryInfo*, void*, std::size_t, const std::int64_t*, std::size_t,
                      ElementType, Value**)>;
using GetTensorMutableData = Entry<51, Status*(Value*, void**)>;
using CastTypeInfoToTensorInfo = Entry<55, Status*(const TypeInfo*, const TensorInfo**)>;
using GetTensorElementType = Entry<60, Status*(const TensorInfo*, ElementType*)>;
using GetDimensionsCount = Entry<61, Status*(const TensorInfo*, std::size_t*)>;
using GetDimensions = Entry<62, Status*(const TensorInfo*, std::int64_t*, std::size_t)>;
using GetTypeInfo = Entry<66, Status*(const Value*, TypeInfo**)>;
using CreateCpuMemoryInfo = Entry<69, Status*(int, int, MemoryInfo**)>;
using GetAllocatorWithDefaultOptions = Entry<78, Status*(Allocator**)>;
using ReleaseStatus = Entry<93, void(Status*)>;
using ReleaseSession = Entry<95, void(Session*)>;
using ReleaseValue = Entry<96, void(Value*)>;
using ReleaseTypeInfo = Entry<98, void(TypeInfo*)>;
using ReleaseSessionOptions = Entry<100, void(Options*)>;
using AddSessionConfigEntry = Entry<130, Status*(Options*, const char*, const char*)>;
using RegisterAllocator = Entry<176, Status*(Environment*, Allocator*)>;
using SessionOptionsAppendExecutionProviderCudaV2 =
    Entry<204, Status*(Options*, const CudaOptions*)>;
using CreateCudaProviderOptions = Entry<205, Status*(CudaOptions**)>;
using UpdateCudaProviderOptions = Entry<206, Status*(CudaOptions*, Texts, Texts, std::size_t)>;
using ReleaseCudaProviderOptions = Entry<208, void(CudaOptions*)>;
using SessionOptionsAppendExecutionProviderOpenVinoV2 =
    Entry<275, Status*(Options*, Texts, Texts, std::size_t)>;

}  // namespace govos::ort
