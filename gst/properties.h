// GObject properties that are members of an options struct.
#pragma once

#include <gst/gst.h>

#include <functional>
#include <mutex>
#include <string>
#include <type_traits>
#include <vector>

namespace govos {

/// A value that any thread may read or change. Its lock is never held while another is taken.
template <typename T>
class Shared {
 public:
  T get() const {
    const std::lock_guard lock(mutex_);
    return value_;
  }
  template <typename Change>
  void update(const Change& change) {
    const std::lock_guard lock(mutex_);
    change(value_);
  }

 private:
  mutable std::mutex mutex_;
  T value_{};
};

struct PropertyText {
  const char* name;
  const char* nick;
  const char* blurb;
};

/// An element class's properties. Each `member` is a function from Options& to a reference into
/// it, and each default is what a new Options holds. All may be set while playing.
template <typename Options>
class PropertyTable {
 public:
  explicit PropertyTable(GObjectClass* type) : type_(type) {}

  template <typename Member, typename T>
  void addNumber(PropertyText text, Member member, T least, T most) {
    const auto [name, nick, blurb] = text;
    if constexpr (std::is_floating_point_v<T>) {
      add(g_param_spec_double(name, nick, blurb, least, most, member(defaults_), kFlags), member,
          g_value_get_double, g_value_set_double);
    } else if constexpr (std::is_unsigned_v<T>) {
      add(g_param_spec_uint(name, nick, blurb, least, most, member(defaults_), kFlags), member,
          g_value_get_uint, g_value_set_uint);
    } else {
      add(g_param_spec_int(name, nick, blurb, least, most, member(defaults_), kFlags), member,
          g_value_get_int, g_value_set_int);
    }
  }

  template <typename Member>
  void addSwitch(PropertyText text, Member member) {
    add(g_param_spec_boolean(text.name, text.nick, text.blurb, member(defaults_), kFlags), member,
        g_value_get_boolean, g_value_set_boolean);
  }

  template <typename Member>
  void addEnum(PropertyText text, Member member, GType type) {
    const auto initial = static_cast<int>(member(defaults_));
    add(g_param_spec_enum(text.name, text.nick, text.blurb, type, initial, kFlags), member,
        g_value_get_enum, g_value_set_enum);
  }

  template <typename Member>
  void addFlags(PropertyText text, Member member, GType type) {
    add(g_param_spec_flags(text.name, text.nick, text.blurb, type, member(defaults_), kFlags),
        member, g_value_get_flags, g_value_set_flags);
  }

  /// The member is a std::string, in which "" stands for NULL.
  template <typename Member>
  void addText(PropertyText text, Member member) {
    addOther(
        g_param_spec_string(text.name, text.nick, text.blurb, nullptr, kFlags),
        [member](Options& options, const GValue* value) {
          member(options) = g_value_get_string(value) ? g_value_get_string(value) : "";
        },
        [member](Options& options, GValue* value) {
          g_value_set_string(value, member(options).empty() ? nullptr : member(options).c_str());
        });
  }

  using Setter = std::function<void(Options&, const GValue*)>;
  using Getter = std::function<void(Options&, GValue*)>;

  void addOther(GParamSpec* spec, Setter set, Getter get) {
    entries_.push_back({std::move(set), std::move(get)});
    g_object_class_install_property(type_, entries_.size(), spec);
  }

  void set(Shared<Options>& options, guint id, const GValue* value) const {
    options.update([&](Options& held) { entries_[id - 1].set(held, value); });
  }
  void get(Shared<Options>& options, guint id, GValue* value) const {
    options.update([&](Options& held) { entries_[id - 1].get(held, value); });
  }

  static constexpr auto kFlags = static_cast<GParamFlags>(
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING);

 private:
  template <typename Member, typename Raw>
  void add(GParamSpec* spec, Member member, Raw (*read)(const GValue*),
           void (*write)(GValue*, Raw)) {
    using Value = std::remove_reference_t<decltype(member(defaults_))>;
    addOther(
        spec, [=](Options& o, const GValue* value) { member(o) = static_cast<Value>(read(value)); },
        [=](Options& o, GValue* value) { write(value, static_cast<Raw>(member(o))); });
  }

  struct Entry {
    Setter set;
    Getter get;
  };

  GObjectClass* type_;
  Options defaults_;
  std::vector<Entry> entries_;
};

/// Sets up a class whose instances own a C++ `state` with Shared `options`: it is deleted with
/// them, and the properties of the table that this returns lead to it. `state->changed()`, if there
/// is one, is told of each property that was set.
template <typename Instance, typename Class>
auto& bindState(Class* type) {
  static Class* const kType = type;
  GObjectClass* object = G_OBJECT_CLASS(type);
  object->set_property = [](GObject* self, guint id, const GValue* value, GParamSpec* spec) {
    auto* state = reinterpret_cast<Instance*>(self)->state;
    kType->properties->set(state->options, id, value);
    if constexpr (requires { state->changed(spec->name); }) state->changed(spec->name);
  };
  object->get_property = [](GObject* self, guint id, GValue* value, GParamSpec* /*spec*/) {
    kType->properties->get(reinterpret_cast<Instance*>(self)->state->options, id, value);
  };
  object->finalize = [](GObject* self) {
    delete reinterpret_cast<Instance*>(self)->state;
    G_OBJECT_CLASS(g_type_class_peek_parent(kType))->finalize(self);
  };
  // A static type's class is never freed, and so neither is this.
  type->properties = new std::remove_pointer_t<decltype(type->properties)>(object);
  return *type->properties;
}

/// The `member` argument for a path within the options.
#define GOVOS_MEMBER(path) [](auto& options) -> decltype(auto) { return (options.path); }

template <typename Enum>
constexpr GEnumValue choice(Enum value, const char* nick, const char* description) {
  return {static_cast<int>(value), description, nick};
}

}  // namespace govos
