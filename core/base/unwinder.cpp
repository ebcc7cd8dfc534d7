#include "base/unwinder.h"

#include <dlfcn.h>
#include <link.h>
#include <unwind.h>

#include <cstdlib>
#include <cstring>
#include <exception>
#include <span>

namespace govos {
namespace {

constexpr const char* kResume = "_Unwind_Resume";

/// What a library calls by that name. Null if it has no such import.
void* importOf(const link_map& library, const char* name) {
  const auto entry = [&](ElfW(Sxword) tag) -> ElfW(Addr) {
    for (const ElfW(Dyn)* dynamic = library.l_ld; dynamic->d_tag != DT_NULL; ++dynamic) {
      if (dynamic->d_tag == tag) return dynamic->d_un.d_ptr;
    }
    return 0;
  };
  // NOLINTBEGIN(performance-no-int-to-ptr): the loader keeps addresses as numbers.
  const auto* symbols = reinterpret_cast<const ElfW(Sym)*>(entry(DT_SYMTAB));
  const auto* names = reinterpret_cast<const char*>(entry(DT_STRTAB));
  for (const auto& [table, bytes] : {std::pair(DT_JMPREL, DT_PLTRELSZ), {DT_RELA, DT_RELASZ}}) {
    for (const ElfW(Rela) & slot : std::span(reinterpret_cast<const ElfW(Rela)*>(entry(table)),
                                             entry(bytes) / sizeof(ElfW(Rela)))) {
      if (std::strcmp(names + symbols[ELF64_R_SYM(slot.r_info)].st_name, name) == 0)
        return *reinterpret_cast<void**>(library.l_addr + slot.r_offset);
    }
  }
  // NOLINTEND(performance-no-int-to-ptr)
  return nullptr;
}

/// That of the unwinder which the C++ library throws with. It must have thrown before.
void* findResume() {
  Dl_info place{};
  link_map* library = nullptr;
  void* raise = dladdr1(reinterpret_cast<void*>(&std::terminate), &place,
                        reinterpret_cast<void**>(&library), RTLD_DL_LINKMAP) != 0
                    ? importOf(*library, "_Unwind_RaiseException")
                    : nullptr;
  void* unwinder = raise != nullptr && dladdr(raise, &place) != 0
                       ? dlopen(place.dli_fname, RTLD_LAZY | RTLD_NOLOAD)
                       : nullptr;
  void* resume = unwinder != nullptr ? dlsym(unwinder, kResume) : nullptr;
  return resume != nullptr ? resume : dlsym(RTLD_DEFAULT, kResume);
}

}  // namespace

bool unwindersDiffer() {
  try {
    throw std::exception();
  } catch (const std::exception&) {
    return findResume() != dlsym(RTLD_DEFAULT, kResume);
  }
}

}  // namespace govos

/// Our shared libraries are linked with --wrap, and so call this in place of _Unwind_Resume.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" [[noreturn]] void __wrap__Unwind_Resume(_Unwind_Exception* exception) {
  reinterpret_cast<void (*)(_Unwind_Exception*)>(govos::findResume())(exception);
  std::abort();
}
