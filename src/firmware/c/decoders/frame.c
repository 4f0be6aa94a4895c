/* The decoder of RLE Studio's "@VARIANT@" variant. Compile it once: all images in that variant share it.
 * It trusts its input, so give it only the data that was exported with it.
 * Use, change and pass on this file as you like; no notice is needed. */

#include <stddef.h>
#include <stdint.h>

@STREAM@
#ifdef __cplusplus
extern "C"
#endif
size_t @READ@(rle_stream *s, uint8_t *out, size_t capacity);

@STEP@
/* Decodes the next bytes, as many as there are and as fit. Returns their number. */
size_t @READ@(rle_stream *s, uint8_t *out, size_t capacity)
{
    size_t written = 0;
    for (; written < capacity && s->left > 0; s->left--)
        out[written++] = next_byte(s);
    return written;
}
