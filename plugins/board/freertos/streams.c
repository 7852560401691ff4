/* Stream buffers. A message buffer is one that stores a length ahead of each message. */
#include <stdlib.h>
#include <string.h>

#include "plugins/board/freertos/kernel.h"

/* The sender waits for `size`, and the receiver for `count`. */
struct StreamBufferDef_t {
    size_t size, count, trigger, header;
    uint8_t bytes[];
};

static void enter_with(StreamBufferHandle_t stream)
{
    rtos_enter();
    rtos_assert(stream, "used a stream buffer that has not been created");
}

StreamBufferHandle_t rtos_stream_create(size_t size, size_t trigger, bool has_messages)
{
    rtos_assert(size > 0 && trigger <= size, "made a stream buffer smaller than its trigger level");
    StreamBufferHandle_t stream = rtos_allocate(sizeof *stream + size);
    *stream = (struct StreamBufferDef_t){size, 0, trigger, has_messages ? sizeof(uint32_t) : 0};
    return stream;
}

size_t rtos_stream_send(StreamBufferHandle_t stream, const void *bytes, size_t count,
                        TickType_t ticks, BaseType_t *woken)
{
    enter_with(stream);
    size_t needed = stream->header + count;
    if (needed > stream->size && stream->header)
        return 0;
    needed = needed < stream->size ? needed : stream->size;
    uint64_t deadline_ns = rtos_deadline(ticks);
    while (stream->size - stream->count < needed && rtos_wait(&stream->size, deadline_ns))
        continue;
    size_t room = stream->size - stream->count;
    if (room < needed && stream->header)
        return 0;
    uint32_t length = (uint32_t)(count < room ? count : room);
    memcpy(mempcpy(stream->bytes + stream->count, &length, stream->header), bytes, length);
    stream->count += stream->header + length;
    if (stream->count > 0 && stream->count >= stream->trigger)
        rtos_wake(&stream->count, woken);
    rtos_schedule();
    return length;
}

size_t rtos_stream_receive(StreamBufferHandle_t stream, void *bytes, size_t most, TickType_t ticks,
                           BaseType_t *woken)
{
    enter_with(stream);
    if (stream->count == 0)
        rtos_wait(&stream->count, rtos_deadline(ticks));
    uint32_t length = (uint32_t)(stream->count < most ? stream->count : most);
    memcpy(&length, stream->bytes, stream->count ? stream->header : 0);
    if (stream->count == 0 || length > most)
        return 0;
    memcpy(bytes, stream->bytes + stream->header, length);
    stream->count -= stream->header + length;
    memmove(stream->bytes, stream->bytes + stream->header + length, stream->count);
    rtos_wake(&stream->size, woken);
    rtos_schedule();
    return length;
}

size_t xStreamBufferBytesAvailable(StreamBufferHandle_t stream)
{
    enter_with(stream);
    return stream->count;
}

size_t xStreamBufferSpacesAvailable(StreamBufferHandle_t stream)
{
    enter_with(stream);
    return stream->size - stream->count;
}

BaseType_t xStreamBufferReset(StreamBufferHandle_t stream)
{
    enter_with(stream);
    for (TaskHandle_t task = rtos_tasks; task; task = task->next)
        if (task->waits_for == &stream->size || task->waits_for == &stream->count)
            return pdFAIL;
    stream->count = 0;
    return pdPASS;
}

void vStreamBufferDelete(StreamBufferHandle_t stream)
{
    enter_with(stream);
    free(stream);
}
