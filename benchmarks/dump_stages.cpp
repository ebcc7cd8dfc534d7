// Usage: ffmpeg -i VIDEO -pix_fmt yuv420p -f yuv4mpegpipe - | govos-stages FOLDER [none]
//
// Writes what each stage makes of each frame, as FOLDER/FRAME-STAGE.pgm, and the backward flow as
// FOLDER/FRAME.flo. With `none`, it does without the networks.
#include <filesystem>
#include <fstream>
#include <iostream>
#include <regex>

#include "engine/intake.h"
#include "govos/flow.h"
#include "graph/solver.h"

namespace govos {
namespace {

namespace fs = std::filesystem;

/// The frames of the standard input.
class Y4mReader {
 public:
  Y4mReader() {
    std::string header;
    std::smatch field;
    std::getline(std::cin, header);
    if (!std::regex_match(
            header, field,
            std::regex(
                R"(YUV4MPEG2 W(\d{1,4}) H(\d{1,4}) F(\d+):(\d+) .*C420(jpeg|mpeg2|paldv)?( .*)?)")))
      throw Error("The standard input is not 8-bit 4:2:0 YUV4MPEG.");
    const Size size{std::stoi(field[1]), std::stoi(field[2])};
    const Size half{(size.width + 1) / 2, (size.height + 1) / 2};
    interval = std::stof(field[4]) / std::stof(field[3]);
    bytes_.resize(size.area() + 2 * half.area());
    const auto chroma = [&](int offset) {
      return Component{bytes_.data() + size.area() + offset, half.width, 1, SampleType::U8, 1, 1};
    };
    picture = {.model = ColourModel::Yuv,
               .components = {{{bytes_.data(), size.width}, chroma(0), chroma(half.area())}},
               .region = {0, 0, size.width, size.height},
               .offset = {16, 128, 128},
               .range = {219, 224, 224}};
  }

  bool next() {
    std::string marker;
    return std::getline(std::cin, marker) &&
           std::cin.read(reinterpret_cast<char*>(bytes_.data()), std::ssize(bytes_));
  }

  Picture picture;
  Seconds interval = 0;

 private:
  std::vector<std::uint8_t> bytes_;
};

void writePlane(const std::string& file, const Plane& plane) {
  std::ofstream out(file, std::ios::binary);
  out << "P5 " << plane.width() << ' ' << plane.height() << " 255\n";
  for (int i = 0; i < plane.area(); ++i)
    out.put(static_cast<char>(std::lround(255 * clampUnit(plane[i]))));
  if (!out.flush()) throw Error("Cannot write " + file + ".");
}

void writeFlow(const std::string& file, const FlowField& field) {
  std::ofstream out(file, std::ios::binary);
  out << "PIEH";
  out.write(reinterpret_cast<const char*>(&field.size), sizeof field.size);
  out.write(reinterpret_cast<const char*>(field.vectors),
            std::streamsize{2 * sizeof(float)} * field.size.area());
  if (!out.flush()) throw Error("Cannot write " + file + ".");
}

void dump(const fs::path& folder, Appearance wanted) {
  Y4mReader video;
  const Settings settings{.lookahead = 0, .threads = 1};
  const Networks networks(settings, ExtraSettings().setAppearance(wanted));
  ThreadPool pool(settings.threads);
  std::optional<AppearanceStage> appearance;
  if (networks.trunk) appearance.emplace(networks, settings, pool);
  AppearanceStage* stage = appearance ? &*appearance : nullptr;
  Choice choice(stage);
  StageTimes times;
  const auto backend = makeCpuBackend(pool);
  const Size grid = workingSize(video.picture, gridSideFor(settings.preset, Effort::Full));
  const auto solver = makeSolver({settings, *backend, pool, times, stage, choice}, grid, 0);
  FlowEstimator estimator(settings.preset, settings.threads);
  Intake intake(0, pool);
  std::array<std::vector<float>, 2> fields;
  MotionMemory memory;
  Plane hint;
  FrameLabels result;
  fs::create_directories(folder);

  for (int number = 0; video.next(); ++number) {
    const std::string stem = folder / std::to_string(number);
    intake.readPicture(video.picture, grid);
    bool linked = estimator.push(video.picture);
    if (linked) {
      const Size size = estimator.fieldSize();
      for (std::vector<float>& field : fields)
        field.resize(2 * static_cast<std::size_t>(size.area()));
      estimator.estimate(fields[0].data(), fields[1].data());
      writeFlow(stem + ".flo", {fields[1].data(), size});
      linked = intake.readFlow(
          {.forward = {fields[0].data(), size}, .backward = {fields[1].data(), size}});
    }
    Observation& frame = intake.admit({}, nullptr, nullptr, linked);
    frame.interval = video.interval;
    frame.picture = &video.picture;
    solver->add(intake.take());
    solver->settle(result);
    const Evidence& evidence = *solver->evidence();
    for (const auto& [name, plane] : evidence.planes()) {
      if (plane->area() > 0) writePlane(stem + "-" + name + ".pgm", *plane);
    }
    writePlane(stem + "-labels.pgm", result.labels);
    if (appearance) continue;
    // The hint that the head would get, if it agreed with these labels. It is trained on this.
    memory.extend(frame, evidence.seeds(), result.labels, {}, hint);
    writePlane(stem + "-hint.pgm", hint);
  }
}

}  // namespace
}  // namespace govos

int main(int argc, char** argv) {
  const bool none = argc == 3 && std::string_view(argv[2]) == "none";
  if (argc != 2 && !none) {
    std::cerr << "Usage: ffmpeg -i VIDEO -pix_fmt yuv420p -f yuv4mpegpipe - | govos-stages FOLDER "
                 "[none]\n";
    return 2;
  }
  try {
    govos::dump(argv[1], none ? govos::Appearance::None : govos::Appearance::Light);
  } catch (const std::exception& error) {
    std::cerr << "govos-stages: " << error.what() << '\n';
    return 1;
  }
}
