#include "networks/model_folder.h"

#include <dlfcn.h>
#include <link.h>

#include <cstdlib>

namespace govos {
namespace {

namespace fs = std::filesystem;

/// The folder of the plugin, the library or the program that this code is part of.
fs::path ownFolder() {
  Dl_info info{};
  link_map* object = nullptr;
  dladdr1(reinterpret_cast<void*>(&ownFolder), &info, reinterpret_cast<void**>(&object),
          RTLD_DL_LINKMAP);
  std::error_code unknown;
  // This link still names the folder when the program's file has been replaced.
  if (object == nullptr || object->l_name[0] == '\0')
    return fs::read_symlink("/proc/self/exe", unknown).parent_path();
  return fs::weakly_canonical(object->l_name, unknown).parent_path();
}

bool isThere(const fs::path& file) {
  std::error_code unknown;
  return fs::exists(file, unknown);
}

fs::path pathIn(const char* variable) {
  const char* text = std::getenv(variable);
  return text != nullptr ? text : "";
}

fs::path installedFolder() {
  // As seen from the installed library, plugin and command, and from the build's folders.
  const fs::path own = ownFolder();
  for (const char* way : {"govos", "../govos", "../" GOVOS_MODELS_IN_PREFIX, "../models"}) {
    if (isThere(own / way / "neck.onnx")) return (own / way).lexically_normal();
  }
  return GOVOS_MODELS;
}

}  // namespace

fs::path ModelFolder::fileFor(std::string_view name) const {
  const bool added = name != "neck.onnx" && name != "head.onnx";
  return (added && !isThere(path / name) ? installedFolder() : path) / name;
}

ModelFolder findModelFolder() {
  const fs::path chosen = pathIn("GOVOS_MODEL_PATH");
  if (chosen.empty()) return {installedFolder(), ""};
  if (!isThere(chosen / "trunk.onnx") || isThere(chosen / "neck.onnx")) return {chosen, ""};
  return {installedFolder(), "GOVOS_MODEL_PATH, \"" + chosen.string() +
                                 "\", has the networks of an earlier release. Going on with the "
                                 "installed ones."};
}

fs::path findProviderRuntime(const fs::path& folder) {
  fs::path chosen = pathIn("GOVOS_RUNTIME_PATH");
  if (chosen.empty()) {
    const fs::path fetched = folder / "provider" / kRuntimeFile;
    return isThere(fetched) ? fetched : fs::path();
  }
  // A folder, such as a Python package's onnxruntime/capi, has the library under its version.
  std::error_code noFolder;
  for (const fs::directory_entry& entry : fs::directory_iterator(chosen, noFolder)) {
    const std::string name = entry.path().filename();
    if (name.starts_with("libonnxruntime.so") || name == kRuntimeFile) return entry;
  }
  return noFolder ? chosen : chosen / "libonnxruntime.so";
}

}  // namespace govos
