#include "scan/scan.h"

#include <iostream>

#include "flow/frame_pattern.h"
#include "json.h"
#include "scan/clips.h"
#include "scan/page.h"
#include "scan/recording.h"
#include "segment/destination.h"
#include "segment/signals.h"

namespace govos {
namespace {

/// A folder stands for the videos in it, if it has any, and otherwise for its pictures.
std::vector<std::string> recordingsIn(const std::string& input) {
  constexpr std::array kEndings{".3gp",  ".asf", ".avi", ".dav",  ".flv", ".h264",
                                ".m2ts", ".m4v", ".mkv", ".mov",  ".mp4", ".mpeg",
                                ".mpg",  ".mts", ".ts",  ".webm", ".wmv"};
  std::vector<std::string> files;
  std::error_code noFolder;
  for (const fs::path& file : fs::directory_iterator(input, noFolder)) {
    if (!file.filename().string().starts_with('.') &&
        std::ranges::count(kEndings, endingOf(file)) > 0)
      files.push_back(file);
  }
  std::ranges::sort(files);
  return files.empty() ? std::vector{input} : files;
}

/// The start of an event's files' names. The number keeps those of like-named inputs apart.
std::string stemFor(int number, const fs::path& input) {
  constexpr int kMostCharacters = 40;
  std::string name = input.string().find("://") == std::string::npos ? printable(input.stem()) : "";
  std::ranges::replace_if(
      name,
      [](char c) { return std::string_view(R"("*:<>?\|)").find(c) != std::string_view::npos; },
      '_');
  name = Text(g_utf8_substring(name.c_str(), 0,
                               std::min<glong>(g_utf8_strlen(name.c_str(), -1), kMostCharacters)))
             .get();
  return FramePattern("%04d").name(number, 0) + (name.empty() ? "" : "-") + name;
}

void print(const Entry& entry, bool json, std::ostream& out) {
  const MotionEvent& event = entry.event;
  if (!json) {
    out << clockText(event.start) << "  " << clockText(event.end) << "  " << event.summary() << "  "
        << printable(withoutPasswords(entry.input)) << std::endl;
    return;
  }
  out << R"({"file": )" << jsonText(withoutPasswords(entry.input)) << R"(, "start": )"
      << jsonTime(event.start) << R"(, "end": )" << jsonTime(event.end) << R"(, "classes": {)";
  const char* comma = "";
  for (const auto& [name, count] : event.counts())
    out << std::exchange(comma, ", ") << jsonText(name) << ": " << count;
  out << '}';
  if (!entry.picture.empty()) out << R"(, "picture": )" << jsonText(entry.picture);
  if (!entry.clip.empty()) out << R"(, "clip": )" << jsonText(entry.clip);
  out << '}' << std::endl;
}

class Scanner {
 public:
  /// `folder` is empty if none is written.
  Scanner(const ScanOptions& options, fs::path folder, std::ostream& out)
      : options_(options), folder_(std::move(folder)), out_(out) {}

  /// What goes wrong is reported, and not thrown.
  void scan(const std::string& input);
  void writePage() const {
    Channel(folder_ / "index.html", Channel::Out).write(pageOf(entries_, failures_));
  }
  [[nodiscard]] bool failed() const { return !failures_.empty(); }

 private:
  template <typename Action>
  void attempt(const std::string& input, const Action& action);
  void add(Entry entry, const cv::Mat& picture, const ClipCutter* cutter);

  const ScanOptions& options_;
  fs::path folder_;
  std::ostream& out_;
  std::vector<Entry> entries_;
  std::vector<ClipCutter::Part> parts_;  // Of the current input.
  std::vector<std::string> failures_;
};

template <typename Action>
void Scanner::attempt(const std::string& input, const Action& action) {
  try {
    action();
  } catch (const std::exception& error) {
    std::string cause = printable(withoutPasswords(error.what()));
    if (cause.find(quote(input)) == std::string::npos) cause.insert(0, quote(input) + ": ");
    if (!failures_.empty() && failures_.back() == cause) return;
    std::cerr << "govos: " << failures_.emplace_back(std::move(cause)) << '\n';
  }
}

void Scanner::add(Entry entry, const cv::Mat& picture, const ClipCutter* cutter) {
  if (!folder_.empty()) {
    const std::string stem = stemFor(static_cast<int>(entries_.size()) + 1, entry.input);
    entry.picture = stem + ".jpg";
    Channel file(folder_ / entry.picture, Channel::Out);
    writeStill(picture, StillFormat::Jpeg, file);
    if (cutter != nullptr) {
      entry.clip = stem + cutter->ending();
      parts_.push_back({{entry.event.start, entry.event.end}, folder_ / entry.clip});
    }
    entries_.push_back(entry);
  }
  print(entry, options_.format == "jsonl", out_);
}

void Scanner::scan(const std::string& input) {
  std::optional<ClipCutter> cutter;
  attempt(input, [&] {
    Recording recording(input, options_);
    if (!folder_.empty() && recording.isFile()) {
      attempt(input,
              [&] { cutter.emplace(pathOf(input), ReadOptions{options_.rate}.frameRate()); });
    } else if (!folder_.empty()) {
      warn("The events of " + quote(input) + " get no clips, since it is not a video file.");
    }
    recording.scan([&](const MotionEvent& event, const cv::Mat& picture) {
      add({input, event}, picture, cutter ? &*cutter : nullptr);
    });
  });
  if (cutter) attempt(input, [&] { cutter->cut(std::exchange(parts_, {})); });
}

}  // namespace

int scan(const ScanOptions& options, std::ostream& out) {
  std::vector<std::string> inputs;
  for (const std::string& input : options.inputs) {
    std::ranges::copy(recordingsIn(input), std::back_inserter(inputs));
  }
  std::optional<Destination> destination;
  if (!options.folder.empty()) {
    if (options.folder == "-" || fs::is_other(options.folder))
      throw Error(quote(options.folder) + " is not a folder.");
    for (const fs::path input : inputs) {
      std::error_code absent;
      if (fs::equivalent(fs::absolute(input).parent_path(), options.folder, absent) ||
          fs::equivalent(input, options.folder, absent))
        throw Error(quote(options.folder) + " holds an input, and is never written to.");
    }
    Destination::clearAbandoned(options.folder);
    Destination::refuseToOverwrite(options.folder, options.force);
    destination.emplace(options.folder, true);
  }
  catchSignals();
  Scanner scanner(options, destination ? destination->draft() : fs::path(), out);
  for (const std::string& input : inputs) {
    if (caughtSignal() == 0 && (out || destination)) scanner.scan(input);
  }
  if (destination) scanner.writePage();
  if (caughtSignal() != 0) {
    std::cerr << "govos: Interrupted.";
    if (destination)
      std::cerr << ' ' << quote(destination->publishPart(false)) << " holds the events so far.";
    std::cerr << '\n';
    return kSignalStatus + caughtSignal();
  }
  if (destination) {
    destination->prepare(options.force);
    destination->publish();
  }
  return scanner.failed() ? 1 : 0;
}

}  // namespace govos
