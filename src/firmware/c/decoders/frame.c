/* The decoder of RLE Studio's "@VARIANT@" variant. Compile it once: all images in that variant share it.
 * It trusts its input, so give it only the data that was exported with it.
 * Use, change and pass on this file as you like; no notice is needed. */

#include <stddef.h>
#include <stdint.h>

@STREAM@
#ifdef __cplusplus
extern "C"
#endif
size_t @READ@(rle_stream *stream, uint8_t *out, size_t capacity@ROW_PARAMETER@);

/* On an AVR with more than 64 KiB of flash, a pointer does not reach all of it. */
#ifdef __AVR_HAVE_ELPM__
typedef uint32_t address;
typedef struct state {
    address next, symbol;
    uint32_t left, run, literal;
    uint8_t size, parameter, phase;
} state;
#define ADDRESS_OF(array) pgm_get_far_address(array)
#define BYTE_AT(place) pgm_read_byte_far(place)
#else
typedef const uint8_t *address;
typedef rle_stream state;
#define ADDRESS_OF(array) (array)
#define BYTE_AT(place) RLE_FLASH_BYTE(place)
#endif

@DECODE@
/* Decodes the next bytes, as many as there are and as fit. Returns their number. */
size_t @READ@(rle_stream *stream, uint8_t *out, size_t capacity@ROW_PARAMETER@)
{
#ifdef __AVR_HAVE_ELPM__
    /* Between calls, the top halves of `size` and `phase` hold what the two pointers have no room for. */
    state s;
    size_t written;
    s.next = (address)(stream->size >> 4) << 16 | (uintptr_t)stream->next;
    s.symbol = (address)(stream->phase >> 4) << 16 | (uintptr_t)stream->symbol;
    s.left = stream->left;
    s.run = stream->run;
    s.literal = stream->literal;
    s.size = stream->size & 15;
    s.parameter = stream->parameter;
    s.phase = stream->phase & 15;
    written = decode(&s, out, capacity@ROW_ARGUMENT@);
    stream->next = (const uint8_t *)(uintptr_t)s.next;
    stream->symbol = (const uint8_t *)(uintptr_t)s.symbol;
    stream->left = s.left;
    stream->run = s.run;
    stream->literal = s.literal;
    stream->size = (uint8_t)(s.next >> 16 << 4 | s.size);
    stream->phase = (uint8_t)(s.symbol >> 16 << 4 | s.phase);
    return written;
#else
    return decode(stream, out, capacity@ROW_ARGUMENT@);
#endif
}
