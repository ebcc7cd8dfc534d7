/* The metas of the govos plugin, for C and C++.
 *
 * Each is a GstCustomMeta whose structure has the fields of the struct below, so bindings can read
 * them too. There is nothing to link but GStreamer. Rectangles are in the buffer's pixels, as that
 * of a GstVideoCropMeta is. What a getter returns belongs to the buffer. */
#ifndef GOVOS_META_H
#define GOVOS_META_H

#include <gst/gst.h>
#include <gst/video/video.h>

/* NOLINTBEGIN(modernize-*,readability-identifier-naming): this is C. */
G_BEGIN_DECLS

#define GOVOS_FLOW_META_NAME "GovosFlowMeta"
#define GOVOS_PRIOR_META_NAME "GovosPriorMeta"
#define GOVOS_MASK_META_NAME "GovosMaskMeta"
/* The roi_type of the GstVideoRegionOfInterestMeta that holds the object's box. */
#define GOVOS_ROI_TYPE "govos-object"
/* That of each one of several objects, and the name of its parameters. */
#define GOVOS_INSTANCE_ROI_TYPE "govos-instance"

/* Optical flow between the previous frame and this one. */
typedef struct {
  guint64 frame;    /* Any number but 0 that tells this frame from its neighbours. */
  guint64 previous; /* That number of the frame before; 0 if there is none, and so no fields. */
  /* field_height rows of field_width (x, y) pairs of floats, in the field's own pixels.
   * NaN, or a size above 1e9, marks a vector as unknown. */
  GstBuffer* forward;  /* From the previous frame to this one. */
  GstBuffer* backward; /* From this frame to the previous one. */
  gint field_width;
  gint field_height;
  GstVideoRectangle area; /* What the fields cover. All 0 means the whole visible picture. */
  gboolean skipped;       /* Passed over to catch up: `frame` is the last one that was not. */
} GovosFlow;

/* The mask that govos found. */
typedef struct {
  GstBuffer* mask;        /* GRAY8, with a GstVideoMeta. Above 127 is the object. */
  GstVideoRectangle area; /* What it covers. After a videoscale, its size is not the mask's. */
  gdouble confidence;     /* 0..1; 0 without an object. */
  gboolean reused;        /* The labels are an earlier frame's, because this one was skipped. */
} GovosMask;

/* One of the objects in the mask. */
typedef struct {
  guint64 id; /* From 1. It stays the same while the object is in view. */
  gint label; /* Its value in the label picture, 1..255. */
  GstVideoRectangle box;
  gint area;          /* Pixels of the mask. */
  gdouble confidence; /* 0..1. */
  gdouble velocity_x; /* Pixels of the mask in a frame. */
  gdouble velocity_y;
} GovosInstance;

static inline void govos_structure_get_area(const GstStructure* s, GstVideoRectangle* area) {
  gst_structure_get(s, "x", G_TYPE_INT, &area->x, "y", G_TYPE_INT, &area->y, "width", G_TYPE_INT,
                    &area->w, "height", G_TYPE_INT, &area->h, NULL);
}

static inline void govos_structure_set_area(GstStructure* s, const GstVideoRectangle* area) {
  gst_structure_set(s, "x", G_TYPE_INT, area->x, "y", G_TYPE_INT, area->y, "width", G_TYPE_INT,
                    area->w, "height", G_TYPE_INT, area->h, NULL);
}

static inline GstBuffer* govos_structure_peek_buffer(const GstStructure* s, const gchar* field) {
  const GValue* value = gst_structure_get_value(s, field);
  return value != NULL && GST_VALUE_HOLDS_BUFFER(value) ? gst_value_get_buffer(value) : NULL;
}

/* The structure of one of these metas, or NULL if the buffer has none. */
static inline GstStructure* govos_buffer_get_structure(GstBuffer* buffer, const gchar* name) {
  GstCustomMeta* meta = gst_meta_get_info(name) ? gst_buffer_get_custom_meta(buffer, name) : NULL;
  return meta != NULL ? gst_custom_meta_get_structure(meta) : NULL;
}

/* Adds one of these metas to a writable buffer. NULL if the plugin is not installed. */
static inline GstStructure* govos_buffer_add_structure(GstBuffer* buffer, const gchar* name) {
  if (gst_meta_get_info(name) == NULL) {
    GstPlugin* plugin = gst_plugin_load_by_name("govos");
    if (plugin == NULL) return NULL;
    gst_object_unref(plugin);
  }
  return gst_custom_meta_get_structure(gst_buffer_add_custom_meta(buffer, name));
}

static inline gboolean govos_buffer_get_mask(GstBuffer* buffer, GovosMask* mask) {
  const GstStructure* s = govos_buffer_get_structure(buffer, GOVOS_MASK_META_NAME);
  if (s == NULL) return FALSE;
  mask->mask = govos_structure_peek_buffer(s, "mask");
  govos_structure_get_area(s, &mask->area);
  return gst_structure_get(s, "confidence", G_TYPE_DOUBLE, &mask->confidence, "reused",
                           G_TYPE_BOOLEAN, &mask->reused, NULL);
}

/* The label picture: GRAY8 and of the mask's size, with a GstVideoMeta. NULL if there is none. */
static inline GstBuffer* govos_buffer_get_labels(GstBuffer* buffer) {
  const GstStructure* s = govos_buffer_get_structure(buffer, GOVOS_MASK_META_NAME);
  return s != NULL ? govos_structure_peek_buffer(s, "labels") : NULL;
}

/* Reads an object from a message, or from an entry of a message's "objects". */
static inline gboolean govos_structure_get_instance(const GstStructure* s,
                                                    GovosInstance* instance) {
  govos_structure_get_area(s, &instance->box);
  return gst_structure_get(s, "id", G_TYPE_UINT64, &instance->id, "label", G_TYPE_INT,
                           &instance->label, "area", G_TYPE_INT, &instance->area, "confidence",
                           G_TYPE_DOUBLE, &instance->confidence, "velocity-x", G_TYPE_DOUBLE,
                           &instance->velocity_x, "velocity-y", G_TYPE_DOUBLE,
                           &instance->velocity_y, NULL);
}

/* An entry of the "objects" of a message or of a mask meta. NULL beyond the last. */
static inline const GstStructure* govos_structure_get_nth_object(const GstStructure* s,
                                                                 guint index) {
  const GValue* objects = gst_structure_get_value(s, "objects");
  if (objects == NULL || index >= gst_value_array_get_size(objects)) return NULL;
  return gst_value_get_structure(gst_value_array_get_value(objects, index));
}

/* Reads an entry of the "objects" of a message or of a mask meta. FALSE beyond the last. */
static inline gboolean govos_structure_get_nth_instance(const GstStructure* s, guint index,
                                                        GovosInstance* instance) {
  const GstStructure* object = govos_structure_get_nth_object(s, index);
  return object != NULL && govos_structure_get_instance(object, instance);
}

/* An object's class, from where govos_structure_get_instance() reads the rest: "person", "animal",
 * "vehicle" or "other". It belongs to the structure. */
static inline const gchar* govos_structure_get_class(const GstStructure* s) {
  const gchar* name = gst_structure_get_string(s, "class");
  return name != NULL ? name : "other";
}

/* That of an entry of the "objects" of a message or of a mask meta. NULL beyond the last. */
static inline const gchar* govos_structure_get_nth_class(const GstStructure* s, guint index) {
  const GstStructure* object = govos_structure_get_nth_object(s, index);
  return object != NULL ? govos_structure_get_class(object) : NULL;
}

/* That of the buffer's object with this id. NULL if it has none. */
static inline const gchar* govos_buffer_get_class(GstBuffer* buffer, guint64 id) {
  const GstStructure* s = govos_buffer_get_structure(buffer, GOVOS_MASK_META_NAME);
  GovosInstance instance;
  guint index = 0;
  for (; s != NULL && govos_structure_get_nth_instance(s, index, &instance); ++index) {
    if (instance.id == id) return govos_structure_get_nth_class(s, index);
  }
  return NULL;
}

/* Gives the buffer's objects one by one, and then FALSE. `*state` is NULL at first. */
static inline gboolean govos_buffer_iterate_instances(GstBuffer* buffer, gpointer* state,
                                                      GovosInstance* instance) {
  const GstStructure* s = govos_buffer_get_structure(buffer, GOVOS_MASK_META_NAME);
  const guint index = GPOINTER_TO_UINT(*state);
  if (s == NULL || !govos_structure_get_nth_instance(s, index, instance)) return FALSE;
  *state = GUINT_TO_POINTER(index + 1);
  return TRUE;
}

static inline gboolean govos_buffer_get_flow(GstBuffer* buffer, GovosFlow* flow) {
  const GstStructure* s = govos_buffer_get_structure(buffer, GOVOS_FLOW_META_NAME);
  if (s == NULL) return FALSE;
  flow->forward = govos_structure_peek_buffer(s, "forward");
  flow->backward = govos_structure_peek_buffer(s, "backward");
  govos_structure_get_area(s, &flow->area);
  return gst_structure_get(s, "frame", G_TYPE_UINT64, &flow->frame, "previous", G_TYPE_UINT64,
                           &flow->previous, "field-width", G_TYPE_INT, &flow->field_width,
                           "field-height", G_TYPE_INT, &flow->field_height, "skipped",
                           G_TYPE_BOOLEAN, &flow->skipped, NULL);
}

/* Attaches flow to a writable buffer, in place of any that it has. It takes its own references. */
static inline gboolean govos_buffer_set_flow(GstBuffer* buffer, const GovosFlow* flow) {
  GstStructure* s = govos_buffer_get_structure(buffer, GOVOS_FLOW_META_NAME);
  if (s == NULL) s = govos_buffer_add_structure(buffer, GOVOS_FLOW_META_NAME);
  if (s == NULL) return FALSE;
  gst_structure_set(s, "frame", G_TYPE_UINT64, flow->frame, "previous", G_TYPE_UINT64,
                    flow->previous, "forward", GST_TYPE_BUFFER, flow->forward, "backward",
                    GST_TYPE_BUFFER, flow->backward, "field-width", G_TYPE_INT, flow->field_width,
                    "field-height", G_TYPE_INT, flow->field_height, "skipped", G_TYPE_BOOLEAN,
                    flow->skipped, NULL);
  govos_structure_set_area(s, &flow->area);
  return TRUE;
}

/* Adds a prior to a writable buffer: a GRAY8 mask of any size with a GstVideoMeta, which covers the
 * whole visible picture. Pass NULL for a frame that has none, so that all frames have as many. */
static inline gboolean govos_buffer_add_prior(GstBuffer* buffer, GstBuffer* mask) {
  GstStructure* s = govos_buffer_add_structure(buffer, GOVOS_PRIOR_META_NAME);
  if (s != NULL) gst_structure_set(s, "mask", GST_TYPE_BUFFER, mask, NULL);
  return s != NULL;
}

G_END_DECLS
/* NOLINTEND(modernize-*,readability-identifier-naming) */

#endif
