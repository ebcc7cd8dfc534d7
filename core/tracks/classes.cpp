#include "tracks/classes.h"

#include "image/measures.h"

namespace govos {

ClassSet parseClasses(std::string_view names) {
  constexpr std::string_view kBlanks = " \t\r\n";
  if (names.find_first_not_of(kBlanks) == std::string_view::npos) return {};
  ClassSet classes;
  for (std::size_t start = 0; start <= names.size();) {
    std::string_view name = names.substr(start, names.find(',', start) - start);
    start += name.size() + 1;
    name.remove_prefix(std::min(name.find_first_not_of(kBlanks), name.size()));
    name = name.substr(0, name.find_last_not_of(kBlanks) + 1);
    int index = 0;
    while (index < kObjectClasses && name != nameOf(static_cast<ObjectClass>(index))) ++index;
    if (index == kObjectClasses)
      throw Error(excerpt(std::string(name)) + " is not person, animal, vehicle or other.");
    classes.set(index);
  }
  return classes;
}

void ClassVotes::add(const Measurements& seen) {
  constexpr Seconds kMemory = 10;
  constexpr float kSceneryShare = 0.1F;  // Speaks for Other. Any thing's rim looks like scenery.
  constexpr float kIncumbency = 1.5F;    // A class keeps the lead until another has this much more.
  constexpr float kPartnerShare = 0.1F;  // Of the leader's votes, which a rider or a mount has.
  // A close view of the whole thing outvotes many glimpses.
  const float weight = seen.interval * seen.tokens;
  const float* looks = seen.looks.data();
  for (int k = 0; k < kObjectClasses; ++k)
    votes_[k] = flushed(votes_[k] * keptOver(seen.interval, kMemory) + weight * looks[k]);
  votes_[static_cast<int>(ObjectClass::Other)] += weight * kSceneryShare * looks[kObjectClasses];
  const auto* most = std::max_element(votes_.begin(), votes_.end());
  if (*most > (leader_ == ObjectClass::Other ? 1 : kIncumbency) * votesFor(leader_))
    leader_ = static_cast<ObjectClass>(most - votes_.begin());

  const ObjectClass mount = votesFor(ObjectClass::Animal) > votesFor(ObjectClass::Vehicle)
                                ? ObjectClass::Animal
                                : ObjectClass::Vehicle;
  const ObjectClass other = leader_ == ObjectClass::Person ? mount : ObjectClass::Person;
  const float needed = kPartnerShare / (other == partner_ ? kIncumbency : 1) * votesFor(leader_);
  partner_ = leader_ != ObjectClass::Other && votesFor(other) > needed ? other : leader_;
}

ClassSet ClassVotes::passesAs() const {
  return ClassSet().set(static_cast<int>(leader_)).set(static_cast<int>(partner_));
}

}  // namespace govos
