// Usage: ffmpeg -i VIDEO -pix_fmt yuv420p -f yuv4mpegpipe - | govos-stages FOLDER [none]
//
// Writes what each stage makes of each frame, as FOLDER/FRAME-STAGE.pgm, and the backward flow as
// FOLDER/FRAME.flo. With `none`, it does without the networks.
#include <filesystem>
#include <fstream>

#include "engine/intake.h"
#include "evidence/motion_memory.h"
#include "graph/solver.h"
#include "tracks/tracking_stage.h"
#include "y4m_reader.h"

namespace govos {
namespace {

namespace fs = std::filesystem;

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
  const Picture& picture = video.frame.picture;
  const Settings settings{.lookahead = 0, .threads = 1};
  const Networks networks(settings, ExtraSettings().setAppearance(wanted));
  ThreadPool pool(settings.threads);
  std::optional<AppearanceStage> appearance;
  if (networks.trunk) appearance.emplace(networks, settings, pool);
  Choice choice;
  StageTimes times;
  const auto backend = makeCpuBackend(pool);
  const Size grid = workingSize(picture, gridSideFor(settings.preset, Effort::Full));
  Evidence evidence(choice);
  evidence.use(appearance ? &*appearance : nullptr, 0);
  TrackingStage tracking;
  tracking.use(networks.confirmer);
  FrameRecord record;
  const auto solver = makeSolver({settings, *backend, pool, times, &evidence}, grid, 0);
  Intake intake(0, pool);
  MotionMemory memory;
  Plane hint;
  FrameLabels result;
  fs::create_directories(folder);

  for (int number = 0; video.next(); ++number) {
    const std::string stem = folder / std::to_string(number);
    intake.readPicture(picture, grid);
    bool linked = video.frame.backward.vectors != nullptr;
    if (linked) {
      writeFlow(stem + ".flo", video.frame.backward);
      linked = intake.readFlow(video.frame);
    }
    Observation& frame = intake.admit({}, nullptr, nullptr, linked);
    frame.interval = video.interval;
    frame.picture = &picture;
    evidence.observe(intake.take(), solver->draft(), tracking.tracks().owners(), pool);
    record.colour = frame.current->colour;
    record.interval = frame.interval;
    if ((record.linked = linked)) record.backward = frame.pair->backward;
    tracking.follow(frame, evidence.results(), 1, record);
    evidence.attendTo(tracking.targets());
    solver->add(frame);
    solver->settle(result);
    for (const auto& [name, plane] : evidence.planes()) {
      if (plane->area() > 0) writePlane(stem + "-" + name + ".pgm", *plane);
    }
    writePlane(stem + "-labels.pgm", result.labels);
    if (appearance) continue;
    // The hint that the head would get, if it agreed with these labels. It is trained on this.
    memory.extend(frame, evidence.seeds(), result.labels, {}, {}, hint);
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
