#include "inference/runtime.h"

#include <dlfcn.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <mutex>

#include "base/unwinder.h"
#include "inference/elf_file.h"
#include "inference/memory_budget.h"
#include "inference/network.h"

namespace govos {
namespace {

/// The runtime's messages begin with places in its own source, which say nothing to a user.
std::string plainCause(std::string text) {
  for (std::size_t at = 0; (at = text.find("/onnxruntime_src/")) != std::string::npos;) {
    const std::size_t signature = std::min(text.find(") ", at), text.size() - 2);
    text.erase(at, signature + 2 - at);
  }
  std::replace(text.begin(), text.end(), '\n', ' ');
  text.erase(text.find_last_not_of(". ") + 1);
  return text + ".";
}

}  // namespace

bool hasCoresOffline(const std::filesystem::path& folder) {
  std::string online;
  std::string present;
  std::ifstream(folder / "online") >> online;
  std::ifstream(folder / "present") >> present;
  return !online.empty() && !present.empty() && online != present;
}

Runtime::Runtime(const std::filesystem::path& library) {
  const std::string name = "The inference runtime \"" + library.string() + "\"";
  if (std::error_code unknown; !std::filesystem::exists(library, unknown))
    throw NotInstalled(name + " is missing.");
  if (isCutShort(library)) throw Error(name + " is damaged. Install it again.");
#ifdef __aarch64__
  if (hasCoresOffline("/sys/devices/system/cpu"))
    throw NotInstalled(name + " would crash, since some cores are offline.");
#endif
  const FloatFlagsGuard guard;
  // Local, so that the host sees none of its symbols.
  void* handle = dlopen(std::filesystem::absolute(library).c_str(),
                        RTLD_NOW | RTLD_LOCAL | (unwindersDiffer() ? RTLD_DEEPBIND : 0));
  void* entry = handle != nullptr ? dlsym(handle, "OrtGetApiBase") : nullptr;
  if (entry == nullptr) throw NotInstalled(name + " cannot be loaded (" + dlerror() + ").");
  table_ = reinterpret_cast<const ort::ApiBase* (*)()>(entry)()->tableOf(ort::kApiVersion);
  if (table_ == nullptr) throw NotInstalled(name + " is older than 1.17.");

  call<ort::CreateEnv>(ort::kFatalOnly, "govos", &environment_);
  call<ort::DisableTelemetryEvents>(environment_);
  call<ort::CreateCpuMemoryInfo>(0, 0, &memory_);
  allocator_ = {{ort::kApiVersion,
                 [](ort::Allocator*, std::size_t bytes) { return MemoryBudget::allocate(bytes); },
                 [](ort::Allocator*, void* block) { MemoryBudget::release(block); },
                 [](const ort::Allocator* self) {
                   return static_cast<const BudgetedAllocator*>(self)->memory;
                 }},
                memory_};
  call<ort::RegisterAllocator>(environment_, &allocator_);
}

const Runtime& Runtime::open(const std::filesystem::path& library) {
  static std::mutex mutex;
  // Never destroyed, since a network may outlive the static objects.
  static auto& opened = *new std::map<std::filesystem::path, const Runtime*>;
  const std::lock_guard lock(mutex);
  std::error_code absent;
  const Runtime*& runtime = opened[std::filesystem::canonical(library, absent)];
  if (runtime == nullptr) runtime = new Runtime(library);
  return *runtime;
}

void Runtime::check(ort::Status* status) const {
  if (status == nullptr) return;
  const auto owner = own<ort::ReleaseStatus>(status);
  throw Error(plainCause(ort::GetErrorMessage::in(table_)(status)));
}

}  // namespace govos
