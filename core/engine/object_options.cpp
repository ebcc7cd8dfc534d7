#include "engine/object_options.h"

#include "base/extra_settings.h"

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

/// As the engine counts them, which is without the `earlier` ones.
std::vector<std::uint64_t> parseIds(std::string_view text, std::uint64_t earlier) {
  std::vector<std::uint64_t> ids;
  for (const Measure& number : parseMeasures(text)) {
    if (number.share || number.value < 1 || number.value > 1e15 ||
        number.value != std::floor(number.value))
      throw Error(excerpt(text) + " is not a list of ids, which are whole numbers from 1.");
    const auto id = static_cast<std::uint64_t>(number.value);
    if (id > earlier) ids.push_back(id - earlier);
  }
  return ids;
}

}  // namespace

ObjectOptions::ObjectOptions(const ExtraSettings& extras, bool networks)
    : zones(parsed("ignore", [&] { return Zones(extras.ignore()); })),
      minArea(parsed("min-area", [&] { return parseArea(extras.minArea()); })),
      sensitivity(static_cast<float>(extras.sensitivity())),
      listing{parsed("classes", [&] { return parseClasses(extras.classes()); }),
              extras.maxObjects()},
      identities(extras.identities()) {
  const std::uint64_t earlier = extras.state().objects.earlierIds;
  if (!extras.keep().empty())
    listing.kept = parsed("keep", [&] { return parseIds(extras.keep(), earlier); });
  listing.dropped = parsed("drop", [&] { return parseIds(extras.drop(), earlier); });
  if (listing.classes.none()) {
    listing.classes.set();
  } else if (!networks) {
    throw Error(
        "classes: Only the networks tell classes apart, and they do not run. Set appearance=light, "
        "and with method=spectral features=appearance.");
  }
}

}  // namespace govos
