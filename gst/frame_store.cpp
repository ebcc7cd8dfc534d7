#include "frame_store.h"

#include "govos/meta.h"
#include "govos/types.h"

namespace govos {
namespace {

/// Calls visit(structure, field) for each buffer that a meta of ours holds.
template <typename Visit>
void forEachAttachment(GstBuffer* buffer, const Visit& visit) {
  const GType flow = gst_meta_get_info(GOVOS_FLOW_META_NAME)->api;
  const GType prior = gst_meta_get_info(GOVOS_PRIOR_META_NAME)->api;
  gpointer state = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta(buffer, &state)) {
    if (meta->info->api != flow && meta->info->api != prior) continue;
    GstStructure* fields = gst_custom_meta_get_structure(reinterpret_cast<GstCustomMeta*>(meta));
    for (const char* field : {"forward", "backward", "mask"}) {
      if (govos_structure_peek_buffer(fields, field) != nullptr) visit(fields, field);
    }
  }
}

BufferRef withoutMemory(GstBuffer* buffer) {
  BufferRef copy(gst_buffer_copy(buffer));
  gst_buffer_remove_all_memory(copy.get());
  return copy;
}

/// The bytes of a buffer, mapped for as long as this lives.
class MappedBytes {
 public:
  MappedBytes(GstBuffer* buffer, GstMapFlags access) : buffer_(buffer) {
    if (!gst_buffer_map(buffer, &map_, access)) throw Error("A frame's memory cannot be read.");
  }
  ~MappedBytes() { gst_buffer_unmap(buffer_, &map_); }
  MappedBytes(const MappedBytes&) = delete;
  MappedBytes& operator=(const MappedBytes&) = delete;

  [[nodiscard]] std::span<std::byte> get() const {
    return std::as_writable_bytes(std::span(map_.data, map_.size));
  }

 private:
  GstBuffer* buffer_;
  GstMapInfo map_{};
};

}  // namespace

FrameStore::Frame FrameStore::put(BufferRef buffer, std::size_t bytes, std::size_t budget) {
  Frame frame{std::move(buffer), count_++, bytes, bytes_ + bytes > budget};
  if (!frame.away) {
    bytes_ += bytes;
    return frame;
  }
  const auto write = [&](GstBuffer* part) {
    spool_.write(MappedBytes(part, GST_MAP_READ).get(), frame.extents.emplace_back());
  };
  if (!readAgain_) write(frame.buffer.get());
  frame.buffer = withoutMemory(frame.buffer.get());
  if (GovosFlow flow{}; readAgain_ && govos_buffer_get_flow(frame.buffer.get(), &flow)) {
    flow.previous = 0;
    flow.forward = flow.backward = nullptr;
    govos_buffer_set_flow(frame.buffer.get(), &flow);
  }
  forEachAttachment(frame.buffer.get(), [&](GstStructure* fields, const char* field) {
    GstBuffer* part = govos_structure_peek_buffer(fields, field);
    write(part);
    gst_structure_set(fields, field, GST_TYPE_BUFFER, withoutMemory(part).get(), nullptr);
  });
  ++away_;
  return frame;
}

BufferRef FrameStore::take(Frame frame) {
  if (!frame.away) {
    bytes_ -= frame.bytes;
    return std::move(frame.buffer);
  }
  auto extent = frame.extents.begin();
  const auto read = [&](GstBuffer* part) {
    gst_buffer_append_memory(part, gst_allocator_alloc(nullptr, extent->size, nullptr));
    spool_.read(*extent++, MappedBytes(part, GST_MAP_WRITE).get().data());
  };
  if (readAgain_) {
    const BufferRef again = readAgain_(frame.number);
    if (GST_BUFFER_PTS(again.get()) != GST_BUFFER_PTS(frame.buffer.get()))
      throw Error("The input had other frames when it was read a second time.");
    gst_buffer_append_memory(frame.buffer.get(), gst_buffer_get_all_memory(again.get()));
  } else {
    read(frame.buffer.get());
  }
  forEachAttachment(frame.buffer.get(), [&](GstStructure* fields, const char* field) {
    read(govos_structure_peek_buffer(fields, field));
  });
  if (--away_ == 0) spool_.clear();
  return std::move(frame.buffer);
}

void FrameStore::clear() {
  spool_.clear();
  bytes_ = 0;
  away_ = 0;
}

}  // namespace govos
