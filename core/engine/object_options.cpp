#include "engine/object_options.h"

namespace govos {
namespace {

/// Puts a setting's name before what its parser has to say.
template <typename Parse>
auto parsed(const std::string& name, const Parse& parse) {
  try {
    return parse();
  } catch (const Error& error) {
    throw Error(name + ": " + error.what());
  }
}

}  // namespace

ObjectOptions::ObjectOptions(const ExtraSettings& extras, bool networks)
    : zones(parsed("ignore", [&] { return Zones(extras.ignore()); })),
      minArea(parsed("min-area", [&] { return parseArea(extras.minArea()); })),
      sensitivity(static_cast<float>(extras.sensitivity())),
      listing{parsed("classes", [&] { return parseClasses(extras.classes()); }),
              extras.maxObjects()},
      identities(extras.identities()) {
  if (listing.classes.none()) {
    listing.classes.set();
  } else if (!networks) {
    throw Error(
        "classes: Only the networks tell classes apart, and they do not run. Set appearance=light, "
        "and with method=spectral features=appearance.");
  }
}

}  // namespace govos
