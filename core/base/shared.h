#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <sstream>

namespace govos {

/// What `make` gives, unless it has been made for the same `key` and is still held by somebody.
template <typename T, typename Make, typename... Key>
std::shared_ptr<T> shared(const Make& make, const Key&... key) {
  static std::mutex mutex;
  static std::map<std::string, std::weak_ptr<T>> held;
  std::ostringstream name;
  ((name << key << ' '), ...);
  const std::lock_guard lock(mutex);
  std::erase_if(held, [](const auto& entry) { return entry.second.expired(); });
  std::shared_ptr<T> object = held[name.str()].lock();
  if (!object) held[name.str()] = object = make();
  return object;
}

}  // namespace govos
