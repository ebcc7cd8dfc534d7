/* Prints each frame's box, and the area of its mask.
 *
 *   cc print_boxes.c $(pkg-config --cflags --libs govos gstreamer-app-1.0) -o print-boxes
 *   ./print-boxes in.mp4
 */
#include <govos/meta.h>
#include <gst/app/app.h>

static int count_object_pixels(GstBuffer* mask) {
  const GstVideoMeta* layout = gst_buffer_get_video_meta(mask);
  GstMapInfo map;
  int area = 0;
  gst_buffer_map(mask, &map, GST_MAP_READ);
  for (gsize y = 0; y < layout->height; y++) {
    for (gsize x = 0; x < layout->width; x++) area += map.data[y * layout->stride[0] + x] > 127;
  }
  gst_buffer_unmap(mask, &map);
  return area;
}

static GstFlowReturn on_sample(GstAppSink* sink, G_GNUC_UNUSED gpointer data) {
  GstSample* sample = gst_app_sink_pull_sample(sink);
  GstBuffer* buffer = gst_sample_get_buffer(sample);
  const GstVideoRegionOfInterestMeta* box =
      gst_buffer_get_video_region_of_interest_meta_id(buffer, 0);
  GovosMask found;
  if (box != NULL && govos_buffer_get_mask(buffer, &found)) {
    g_print("%d pixels in %ux%u at %u,%u\n", count_object_pixels(found.mask), box->w, box->h,
            box->x, box->y);
  } else {
    g_print("0 pixels\n");
  }
  gst_sample_unref(sample);
  return GST_FLOW_OK;
}

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  GError* error = NULL;
  GstElement* pipeline = gst_parse_launch(
      "filesrc name=in ! decodebin ! govosflow ! govos ! appsink name=out sync=false", &error);
  if (argc != 2 || error != NULL) {
    g_printerr("%s\n", error != NULL ? error->message : "Usage: print-boxes VIDEO");
    return 2;
  }
  /* The name is set as a property: in a launch string, a space or a "!" would break it. */
  gst_child_proxy_set(GST_CHILD_PROXY(pipeline), "in::location", argv[1], NULL);
  GstElement* sink = gst_bin_get_by_name(GST_BIN(pipeline), "out");
  GstAppSinkCallbacks callbacks = {.new_sample = on_sample};
  gst_app_sink_set_callbacks(GST_APP_SINK(sink), &callbacks, NULL, NULL);

  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  GstMessage* end = gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), GST_CLOCK_TIME_NONE,
                                               GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  const gboolean failed = GST_MESSAGE_TYPE(end) == GST_MESSAGE_ERROR;
  if (failed) {
    gst_message_parse_error(end, &error, NULL);
    g_printerr("%s\n", error->message);
    g_error_free(error);
  }
  gst_message_unref(end);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  gst_object_unref(sink);
  gst_object_unref(pipeline);
  return failed;
}
