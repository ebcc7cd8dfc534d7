#pragma once

#include "frame/link.h"
#include "image/filters.h"
#include "motion/camera.h"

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
  float deformation = 0;  ///< Nodes by which those differ from the middle, as in a zoom or a turn.
};

/// How many levels lie between each node and its neighbours.
void measureContrast(const Plane& luma, Filters& filters, Plane& contrast);

/// What is known of the camera from the frames so far.
struct Mount {
  bool fixed = false;   ///< It has been at rest.
  bool misled = false;  ///< It is at rest, whatever the flow says.
};

struct MeterParameters {
  float centreDistrust = 0.8F;  ///< The object is more likely in the middle...
  float objectDistrust = 0.9F;  ///< ...and most likely where it was.
  float blankContrast = 0.5F;   ///< Levels. A node is blank below this contrast...
  float blankNoise = 1.5F;      ///< ...plus this many times the flow's error there.
  float blankTrust = 0.2F;      ///< Its weight in the camera's fit, unless that has been fixed.
  float blankShare = 0.7F;      ///< With this share of the picture blank, it speaks for rest.
  float gainFloor =
      0.35F;               ///< Motion counts in full where flow beats the camera by these levels...
  float gainShare = 0.2F;  ///< ...plus this share of its own error.
  float noiseQuantile = 0.6F;  ///< So much of any picture is taken to be background.
};

/// Takes the camera's motion out of a flow field.
class MotionMeter {
 public:
  /// `guide` has the labels that are expected for the source's nodes.
  void measure(const Snapshot& source, const Snapshot& target, const Link& link,
               const Plane& contrast, const Plane& guide, Mount mount, Motion& motion);

 private:
  void fitCamera(const Link& link, const Plane& guide, bool fixed, const Plane& blank,
                 VectorPlanes& camera);

  MeterParameters parameters_;
  CameraFit fit_;
  Filters filters_;
  Plane centre_;
  Plane trust_;
  VectorPlanes rest_;
  Plane cameraError_;
};

}  // namespace govos
