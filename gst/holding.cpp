#include "holding.h"

#include <cstdint>

#include "govos/types.h"

namespace govos {
namespace {

/// No call tells memory that GStreamer allocated from memory that it only wraps. But it puts its
/// own right behind the header, and should that change, the cost is a needless copy.
bool isGStreamersOwn(GstMemory* memory) {
  constexpr std::uintptr_t kLongestHeader = 256;
  if (memory->parent != nullptr) memory = memory->parent;
  GstMapInfo map{};
  if (!gst_memory_is_type(memory, GST_ALLOCATOR_SYSMEM) ||
      !gst_memory_map(memory, &map, GST_MAP_READ))
    return false;
  const std::uintptr_t start = reinterpret_cast<std::uintptr_t>(map.data) - memory->offset;
  gst_memory_unmap(memory, &map);
  return start - reinterpret_cast<std::uintptr_t>(memory) <= kLongestHeader + memory->align;
}

bool isScarce(GstBuffer* buffer) {
  for (guint i = 0; i < gst_buffer_n_memory(buffer); ++i) {
    if (!isGStreamersOwn(gst_buffer_peek_memory(buffer, i))) return true;
  }
  if (buffer->pool == nullptr) return gst_buffer_get_parent_buffer_meta(buffer) != nullptr;
  const StructureRef config(gst_buffer_pool_get_config(buffer->pool));
  guint most = 0;
  gst_buffer_pool_config_get_params(config.get(), nullptr, nullptr, nullptr, &most);
  return most != 0;
}

}  // namespace

BufferRef holdable(BufferRef buffer) {
  if (!isScarce(buffer.get())) return buffer;
  BufferRef copy(gst_buffer_copy_deep(buffer.get()));
  if (!copy) throw Error("A frame's memory cannot be read.");
  while (GstParentBufferMeta* parent = gst_buffer_get_parent_buffer_meta(copy.get())) {
    gst_buffer_remove_meta(copy.get(), &parent->parent);
  }
  return copy;
}

}  // namespace govos
