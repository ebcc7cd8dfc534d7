#include "segment/segment.h"

#include <iostream>

#include "segment/checks.h"
#include "segment/destination.h"
#include "segment/job.h"
#include "segment/line_totals.h"
#include "segment/object_count.h"
#include "segment/signals.h"

namespace govos {
namespace {

struct Interruption : std::exception {};

/// The result of one object: NAME-ID.ENDING, or the folder NAME-ID.
Result splitOf(const Result& result, const std::string& id) {
  const bool folder = result.kind.form == ResultKind::Pictures;
  fs::path name = folder ? Destination::resolved(result.name) : result.name;
  const fs::path ending = folder ? "" : name.extension();
  if (!folder) name.replace_extension();
  return {name.concat("-" + id).concat(ending.string()), result.kind};
}

/// The objects are not known yet, so any result that one of them might have is in the way.
void refuseToOverwriteSplits(const Result& result, bool force) {
  std::error_code absent;
  const fs::path folder = fs::absolute(splitOf(result, "").name).parent_path();
  for (const fs::path& entry : fs::directory_iterator(folder, absent)) {
    const std::string name = entry.filename();
    const std::string tail = name.substr(name.rfind('-') + 1);
    const std::string id = tail.substr(0, tail.find_first_not_of("0123456789"));
    if (id.empty() || splitOf(result, id).name.filename() != name) continue;
    Destination::refuseToOverwrite(entry, force);
  }
}

/// All results of one command. They are published together.
class Run {
 public:
  explicit Run(const SegmentOptions& options) : options_(options) {}

  /// False if a signal cut it short.
  bool write(std::span<const Result> results, std::span<const Result> splits);
  void publish(bool whole);
  void print(std::ostream& out) const;

 private:
  std::vector<Result> draftsFor(std::span<const Result> results);
  void writeSplits(std::span<const Result> splits, fs::file_time_type written);

  const SegmentOptions& options_;
  std::list<Destination> destinations_;
  ObjectCount count_;
  LineTotals totals_;
  MaskStore masks_;
};

std::vector<Result> Run::draftsFor(std::span<const Result> results) {
  std::vector<Result> drafts;
  for (const auto& [name, kind] : results) {
    protectInputs(options_, name);
    Destination::clearAbandoned(name);
    Destination::refuseToOverwrite(name, options_.force || options_.skipExisting);
    drafts.push_back(
        {destinations_.emplace_back(name, kind.form == ResultKind::Pictures).draft(), kind});
  }
  return drafts;
}

bool Run::write(std::span<const Result> results, std::span<const Result> splits) {
  for (const Result& result : splits) {
    refuseToOverwriteSplits(result, options_.force);
    const Destination trial(splitOf(result, "1").name, result.kind.form == ResultKind::Pictures);
  }
  fs::file_time_type written;
  bool whole = false;
  {
    Job job(options_, draftsFor(results));
    GstElement* govos = job.findObjects();
    for (const auto& [name, kind] : results) {
      if (kind.form > ResultKind::Pictures) requireIdentities(govos, quote(name));
    }
    if (options_.labels) requireIdentities(govos, "--labels");
    if (options_.count) {
      requireIdentities(govos, "--count");
      job.add(count_);
    }
    if (hasLines(govos)) job.add(totals_);
    if (!splits.empty()) {
      requireIdentities(govos, "--split-objects");
      if (!job.source().isStored())
        throw Error(
            "--split-objects reads the input again for each object, so it needs a file or a "
            "folder.");
      job.add(masks_);
    }
    written = job.source().written();
    whole = job.run();
  }
  if (!splits.empty()) writeSplits(splits, written);
  return whole;
}

void Run::writeSplits(std::span<const Result> splits, fs::file_time_type written) {
  const auto checkSignal = [] {
    if (caughtSignal() != 0) throw Interruption();
  };
  checkSignal();
  if (masks_.ids().empty()) warn("No object was found, so --split-objects has nothing to write.");
  for (const std::uint64_t id : masks_.ids()) {
    std::vector<Result> results;
    for (const Result& result : splits) results.push_back(splitOf(result, std::to_string(id)));
    Job job(options_, draftsFor(results));
    if (job.source().written() != written)
      throw Error(quote(options_.input) + " has changed since it was first read.");
    job.replay(masks_, id);
    job.run();
    checkSignal();
  }
}

void Run::publish(bool whole) {
  if (whole) {
    for (const Destination& destination : destinations_)
      destination.prepare(options_.force || (options_.skipExisting && !destination.isTakenWhole()));
    for (Destination& destination : destinations_) destination.publish();
    return;
  }
  for (Destination& destination : destinations_) {
    const fs::path part =
        destination.publishPart(options_.skipExisting || destinations_.size() > 1);
    std::cerr << "govos: Interrupted. " << quote(part) << " holds the frames so far.\n";
  }
}

void Run::print(std::ostream& out) const {
  const auto check = [&](const std::string& flag) {
    if (!out.flush())
      throw Error("Cannot write the lines of " + flag + ": " + g_strerror(errno) + ".");
  };
  count_.print(out);
  check("--count");
  totals_.print(out);
  check("--line");
}

}  // namespace

int segment(const SegmentOptions& options) {
  std::vector<Result> results = resultsOf(options.outputs, options.format);
  checkRequest(options, results);
  const bool piped = std::ranges::count(results, "-", &Result::name) > 0;
  const auto isDone = [&](const Result& result) {
    Destination::clearAbandoned(result.name);
    return options.skipExisting && Destination::holdsWhole(result.name);
  };
  if (std::erase_if(results, isDone) > 0 && results.empty()) return 0;
  std::vector<Result> splits;
  const auto isSplit = [&](const Result& result) {
    return options.splitObjects && !result.kind.isSheet();
  };
  std::ranges::copy_if(results, std::back_inserter(splits), isSplit);
  std::erase_if(results, isSplit);

  catchSignals();
  Run run(options);
  try {
    const bool whole = run.write(results, splits);
    run.publish(whole);
    run.print(piped ? std::cerr : std::cout);
    return whole ? 0 : kSignalStatus + caughtSignal();
  } catch (const Interruption&) {
    std::cerr << "govos: Interrupted. No result of --split-objects is written.\n";
    return kSignalStatus + caughtSignal();
  }
}

}  // namespace govos
