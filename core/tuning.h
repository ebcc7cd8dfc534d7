// The tuned constants, chosen on the clips that docs/benchmarks.md names. Distances are in nodes of
// a grid 120 high, speeds in those nodes a frame, and colours in levels of 255.
#pragma once

#include "govos/types.h"

namespace govos {

struct FlowTuning {
  int fieldSide = 120;       ///< The short side of the fields that come out.
  int searchScale = 2;       ///< 2 searches at twice that size, which sharpens motion boundaries.
  int finestStep = 6;        ///< Pixels between patches on the finest level...
  int coarseStep = 4;        ///< ...and on the others.
  int descents = 4;          ///< Gauss-Newton steps for a patch, at most.
  float damping = 20;        ///< Squared levels on the Hessian's diagonal: a flat patch stays put.
  float alikeShift = 0.25F;  ///< Pixels. A neighbour's displacement this near is not worth a try.
  float settledStep = 0.1F;  ///< Pixels. A step this short is the last.
  float pixelNoise = 2;      ///< A patch that misses a pixel by this much has half a say in it.
};

/// A family of one-hot features, in several copies that are shifted against each other.
struct CellTuning {
  int copies;
  float side;  ///< Of a cell in the picture; 0 is the whole of it.
  float bins;  ///< Along each colour axis.
  float weight;
};

struct Tuning {
  int gridSide = 120;  ///< The grid's short side.

  // Chains end where the two flows disagree by more than floor + share * the squared flow.
  float mismatchFloor = 0.25F;
  float mismatchShare = 0.05F;

  // Camera.
  float centreDistrust = 0.8F;  ///< The object is more likely in the middle...
  float objectDistrust = 0.9F;  ///< ...and most likely where it was.
  // A node is blank below this contrast, plus a multiple of the flow's error there.
  float blankContrast = 0.5F;
  float blankNoise = 1.5F;
  float blankTrust = 0.2F;    ///< Its weight in the fit, unless the camera has been fixed.
  float blankShare = 0.7F;    ///< With this share of the picture blank, it speaks for rest.
  float outlierScale = 0.7F;  ///< Times the mean error: where a node's weight is a quarter.

  // Motion counts in full where flow beats the camera by floor + share * the flow's own error.
  int errorRadius = 1;
  float gainFloor = 0.35F;
  float gainShare = 0.2F;

  // Along a chain, running means keep this much in each frame.
  float trailKeep = 0.78F;
  float driftShare = 0.4F;   ///< Of that mean velocity in the seed: ripples cancel out in it.
  float steadyShare = 0.7F;  ///< How much broken chains damp the seed: water, smoke and spray.
  int steadyRadius = 4;

  // Proof of motion, in levels of the picture's detail: the camera's error, less a margin times the
  // flow's and a residue of the specks, over a window. It must pass a multiple of what is usual.
  float proofMargin = 1.3F;
  float proofResidue = 0.03F;
  float proofWindow = 5;
  float proofUsual = 10;
  float leastProof = 0.15F;
  float mostProof = 0.7F;  ///< This is always enough, or rough water would hide a swimmer.
  float proofReach = 12;
  float proofKeep = 0.9F;

  // Captions.
  float captionDrift = 0.08F;  ///< The most flow that they have.
  float captionFaint = 15;     ///< Their least contrast against a scene that moves...
  float captionStrong = 100;   ///< ...and against one at rest.
  float captionReach = 7;      ///< Flow is spoilt this far around them...
  float captionLength = 12;    ///< ...and a line of text may go on this much further.

  // Seed.
  float chromaWeight = 1.5F;   ///< Against luma, in the barrier between a node and the border.
  float borderGuard = 0.6F;    ///< A border with a label above this is not taken for background.
  float centreFloor = 0.2F;    ///< What is left of it far from the middle.
  float centreSigma = 0.6F;    ///< Of the short side.
  float lowQuantile = 0.6F;    ///< The speeds that map to 0...
  float highQuantile = 0.98F;  ///< ...and to 1.
  float lowCap = 0.35F;        ///< The lower is at most this share of the higher.
  float leastMotion = 0.35F;   ///< They are at least this far apart, so that noise stays small...
  float noiseMargin = 4;       ///< ...plus this many times the background's speed, up to double.
  float soften = 0.7F;         ///< Lifts middling speeds: a body is slower than its limbs.
  int fillRadius = 16;  ///< Blank nodes of a distinct colour take the seed of others this near.
  float fixedRelief = 0.6F;  ///< How much of the damping by the centre a fixed camera lifts.
  float leastSeed = 0.65F;   ///< Seeds are never scaled up from less.

  // The palette.
  int paletteBins = 20;          ///< Along each colour axis.
  float paletteKeep = 0.95F;     ///< Of its counts, in each frame.
  float paletteBalance = 0.5F;   ///< 0 takes the counts as they are, and 1 makes both sides equal.
  float paletteNeutral = 0.4F;   ///< The object's share of a colour that leaves its seed as it is.
  float paletteBoost = 2.5F;     ///< The seed's gain for each unit of share above that...
  float paletteDamping = 0.15F;  ///< ...and its loss below.

  // Key frames.
  int keyPeriod = 4;       ///< Frames from one to the next...
  int chosenPeriod = 2;    ///< ...or this for a chosen object, which motion may not hold...
  int hurriedPeriod = 32;  ///< ...or this while the stream is late.
  int mostHold = 2;        ///< Frames of the lookahead in which the trunk works.
  int viewPixels = 288 * 224;
  int closeUps = 2;               ///< Between two views of the whole picture.
  float leastView = 0.5F;         ///< Of the short side.
  float viewMargin = 0.35F;       ///< Of the object's size.
  float heldSure = 0.98F;         ///< What is left of a result in each frame along a chain...
  float brokenSure = 0.7F;        ///< ...and where that breaks.
  float earlierSay = 0.5F;        ///< Of earlier key frames, against 1 for a new one.
  int outlinePixels = 256 * 256;  ///< What the saliency network sees, if it takes any size...
  float shortestOutline = 24;     ///< ...at least this many frames apart...
  float longestOutline = 48;      ///< ...and at most this many.
  float outlineWear = 0.05F;      ///< What its result loses in a frame, at a node that moves.

  // The hint: a running mean of the seed, and the most that this has been.
  float movingKeep = 0.5F;
  float busyFade = 0.2F;   ///< What that most loses in a frame while all of the object moves...
  float strayKeep = 0.7F;  ///< ...and keeps outside the object.
  float hintLow = 0.2F;
  float hintHigh = 0.9F;

  // Completion.
  float leastExplained = 0.05F;  ///< The share of the motion from which the networks may veto...
  float fullyExplained = 0.3F;   ///< ...and from which they do in full.
  float vetoShare = 0.7F;        ///< How far the seed goes down to their object...
  float fillShare = 0.6F;        ///< ...and up.
  float thingSpare = 0.5F;       ///< What is spared of motion on any other thing.
  float travelling = 0.5F;       ///< Movers this fast are only completed nearby...
  float fillReach = 8;           ///< ...which is this near.
  float lesserStir = 0.3F;       ///< So is a thing with this share of the motion of another.
  float settledFade =
      0.01F;                ///< In each frame, of the memory that a node was part of such a thing.
  float thingBoost = 2;     ///< Of the odds, for the rest of a thing that stays in its place.
  float sightTrust = 0.2F;  ///< The share of such a seed that goes straight to the label.
  float outlineShare = 0.85F;  ///< How far the seed then goes to a saliency network's outline.
  CellTuning objectCells{1, 24, 4, 0.3F};

  // A chosen object: the weights of the votes for a node, and the shares that map to 0 and 1.
  float chosenPast = 0.25F;
  float chosenColour = 1;
  float chosenMotion = 2;
  float chosenSeen = 2;
  float chosenAlike = 1;
  float chosenLow = 0.3F;
  float chosenHigh = 0.65F;
  float chosenReach = 20;    ///< It grows no further in a frame.
  float chosenFade = 0.01F;  ///< In each frame, of the memory of a hidden part.
  float stillItself = 0.4F;  ///< The least likeness of its colours to what they were...
  float foundAgain = 0.7F;   ///< ...and the least for it to be found again.

  // Propagation, regression and projection.
  float anchor = 0.3F;  ///< The share of the seed in every vote.
  CellTuning fineCells{2, 12, 7, 0.4F};
  CellTuning localCells{3, 24, 12, 0.75F};
  CellTuning globalCells{1, 0, 16, 0.25F};
  CellTuning priorCells{2, 24, 4, 0.2F};
  float chromaSpan = 72;   ///< The range of Cb and Cr that the bins divide.
  float cellRidge = 1;     ///< Nodes.
  float leastPeak = 0.7F;  ///< Fitted values are never scaled up from less.
  float greyTrust =
      0.35F;             ///< Cells tell less in grey, so this much more of the seed passes them by.
  float steepness = 12;  ///< Of the sigmoid.
  float centre = 0.45F;  ///< Touchy: much lower, and background labels feed on themselves.

  // Fixed cameras.
  float fixedCamera = 0.08F;  ///< A slower camera counts as fixed.
  float sceneTolerance = 14;  ///< The least colour distance that is a difference...
  float sceneNoise = 3;       ///< ...or this many times the usual one.
  float grazing = 0.5F;       ///< ...or this share of the distance nearby.
  float shadowDepth = 0.1F;   ///< Dimming by this share is excused.
  float otherScene = 0.6F;    ///< When this share differs, the scene is another.
  int stirRadius = 4;         ///< A change stirs the nodes this near.
  float learnAfter = 8;       ///< Calm frames before an empty node joins the scene.
  float sceneRate = 0.03F;    ///< How fast the scene follows the light...
  float absorbRate = 0.1F;    ///< ...and takes in a change that is not the object.
  float ghostEdge = 0.7F;     ///< A ghost's outline is weaker than this share of the scene's.
  float foundShare = 0.1F;    ///< Motion must have labelled this much of a region.
  float largeShare = 0.05F;   ///< Of the picture: an object that is held over an unknown scene.
  float onsetShare = 0.03F;   ///< Of the picture: so much of the scene moving shows it wrong.
  float longestHold = 1800;   ///< Frames without any stir, after which an object is scenery.
  float sceneVeto = 0.7F;     ///< How much matching the scene damps the seed.
  float sceneTrust = 0.2F;    ///< The share of such a seed that goes straight to the label...
  float poorTrust = 0.6F;     ///< ...and at night or in snow.
  float lightRadius = 6;      ///< A change of light is smooth over this distance.
  float nightShare =
      0.002F;  ///< Of the picture: a change that is an object at night, moving or not.

  // Priors.
  float priorOutlier = 2.5F;       ///< A mask is unsound at this many times the usual mismatch...
  float priorSlack = 0.05F;        ///< ...plus this.
  float priorSteady = 0.005F;      ///< The jitter up to which a prior is taken as it is...
  float priorShaky = 0.025F;       ///< ...and from which it only has the shares below.
  float priorInside = 0.4F;        ///< Of the seed, where the prior says object...
  float priorOutside = 0.35F;      ///< ...and background.
  float priorLeastAccord = 0.55F;  ///< Its overlap with our seed from which it has those shares...
  float priorFullAccord = 0.85F;   ///< ...and has them in full.
  float priorReach = 12;
  float priorFar = 0.6F;      ///< What is left of our own seed beyond that reach.
  float priorDetail = 0.5F;   ///< The share of its pixels in the mask, where the labels agree...
  float priorDissent = 0.5F;  ///< ...falling to none where they differ by this much.

  // The spectral method's scaling and clipping are as content with the background as with the
  // object. Labels at the border lose this share in each iteration, which breaks the tie.
  float centreBias = 0.2F;

  // Edges at full size.
  int edgeRadius = 2;
  float edgeRidge = 30;     ///< Squared levels.
  float edgeSmooth = 0.7F;  ///< The share of the fitted label in place of the node's own.

  /// Nodes of this grid for each node of the one that the constants are given for.
  [[nodiscard]] static float scaleOf(Size grid) {
    return static_cast<float>(grid.width < grid.height ? grid.width : grid.height) / 120;
  }
};

FlowTuning flowTuningFor(Preset preset);
Tuning tuningFor(Preset preset);

}  // namespace govos
