#pragma once

#include "evidence/camera.h"
#include "frame/link.h"
#include "image/filters.h"

namespace govos {

/// The part of a link's flow that is not the camera's.
struct Motion {
  VectorPlanes camera;    ///< As it was fitted.
  VectorPlanes residual;  ///< Nodes.
  Plane confirmed;        ///< 0..1: how much better the flow explains the pixels than the camera.
  Plane speed;            ///< The length of the residual, as far as it is confirmed.
  Plane error;            ///< Levels by which the flow misses the pixels.
  Plane blank;            ///< 1 where there is no texture to tell motion by.
  float noise = 0;        ///< The speed that the background seems to have.
  float cameraSpeed = 0;  ///< Nodes; the most over the grid's corners.
};

/// How many levels lie between each node and its neighbours.
void measureContrast(const Plane& luma, const Tuning& tuning, Filters& filters, Plane& contrast);

/// What is known of the camera from the frames so far.
struct Mount {
  bool fixed = false;   ///< It has been at rest.
  bool misled = false;  ///< It is at rest, whatever the flow says.
};

class MotionMeter {
 public:
  /// `guide` has the labels that are expected for the source's nodes.
  void measure(const Snapshot& source, const Snapshot& target, const Link& link,
               const Plane& contrast, const Plane& guide, Mount mount, const Tuning& tuning,
               Motion& motion);

 private:
  void fitCamera(const Link& link, const Plane& guide, bool fixed, const Plane& blank,
                 const Tuning& tuning, VectorPlanes& camera);

  CameraFit fit_;
  Filters filters_;
  Plane centre_;
  Plane trust_;
  VectorPlanes rest_;
  Plane cameraError_;
};

}  // namespace govos
