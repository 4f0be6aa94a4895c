/* A set of @COUNT@ images, exported by RLE Studio. Compile its .c file and @DECODER@ with your program.
 *
 * @ORDER@ A pixel is @FORMAT@:
 * @SUMMARY@. */

#ifndef @MACRO@_RLE_H
#define @MACRO@_RLE_H

#include <stddef.h>
#include <stdint.h>

/* What the functions take as `image`. They treat any other number as an image with no pixels. */
@IDS@#define @MACRO@_COUNT @COUNT@

/* The bytes of a buffer that holds any image's row, and of one that holds any image. */
#define @MACRO@_MAX_ROW_SIZE @MAX_ROW_SIZE@
#define @MACRO@_MAX_DECODED_SIZE @MAX_DECODED_SIZE@

@STREAM@
@WORD@
#ifdef __cplusplus
extern "C" {
#endif
@PALETTE_DECLARATION@
/* An image's size in pixels. */
uint16_t @NAME@_width(unsigned image);
uint16_t @NAME@_height(unsigned image);

/* Decodes an image, or as much of it as fits in `capacity` bytes. Returns the bytes written. */
size_t @NAME@_decode(unsigned image, uint8_t *out, size_t capacity);

/* Decodes a row at a time, for a display with no frame buffer. */
typedef struct @NAME@_decoder {
    rle_stream stream;
    size_t row_size;
} @NAME@_decoder;

/* Starts at the top row of an image. */
void @NAME@_begin_rows(@NAME@_decoder *decoder, unsigned image);

/* Writes the next row and returns its size. Returns 0 after the last row, or if `capacity` is too small.@CAUTION@ */
size_t @NAME@_next_row(@NAME@_decoder *decoder, uint8_t *out, size_t capacity);

#ifdef __cplusplus
}
#endif

#endif
