/* An image of @WIDTH@ x @HEIGHT@ pixels, exported by RLE Studio. Compile its .c file and @DECODER@ with your program.
 *
 * @ORDER@ A pixel is @FORMAT@:
 * @SUMMARY@. */

#ifndef @MACRO@_RLE_H
#define @MACRO@_RLE_H

#include <stddef.h>
#include <stdint.h>

#define @MACRO@_WIDTH @WIDTH@
#define @MACRO@_HEIGHT @HEIGHT@
#define @MACRO@_ROW_SIZE @ROW_SIZE@
#define @MACRO@_DECODED_SIZE @DECODED_SIZE@
@PAGES@
@STREAM@
@WORD@
#ifdef __cplusplus
extern "C" {
#endif
@PALETTE_DECLARATION@
/* Decodes the image, or as much of it as fits in `capacity` bytes. Returns the bytes written. */
size_t @NAME@_decode(uint8_t *out, size_t capacity);

/* Decodes a row at a time, for a display with no frame buffer. */
typedef rle_stream @NAME@_decoder;

/* Starts, or starts again, at the top row. */
void @NAME@_begin_rows(@NAME@_decoder *decoder);

/* Writes the next row and returns its size. Returns 0 after the last row, or if `capacity` is too small.@CAUTION@ */
size_t @NAME@_next_row(@NAME@_decoder *decoder, uint8_t *out, size_t capacity);
@ANIMATION_DECLARATIONS@
#ifdef __cplusplus
}
#endif

#endif
