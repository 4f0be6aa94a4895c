/* An image of 8 x 2 pixels, exported by RLE Studio. Compile its .c file and rle_varint.c with your program.
 *
 * Rows run from the top, and each starts on a byte. A pixel is l8:
 * 1 byte of brightness, 0 for black. */

#ifndef IMAGE0_RLE_H
#define IMAGE0_RLE_H

#include <stddef.h>
#include <stdint.h>

#define IMAGE0_WIDTH 8
#define IMAGE0_HEIGHT 2
#define IMAGE0_ROW_SIZE 8
#define IMAGE0_DECODED_SIZE 16

#ifndef RLE_STUDIO_STREAM
#define RLE_STUDIO_STREAM
/* How far a decoder has come. Every image and decoder has this same definition. */
typedef struct rle_stream {
    const uint8_t *next;   /* the next encoded byte */
    const uint8_t *symbol; /* what a run repeats */
    uint32_t left;         /* bytes still to decode */
    uint32_t run;          /* symbols still to repeat */
    uint32_t literal;      /* symbols still to copy, after the run */
    uint8_t size;          /* bytes in a symbol */
    uint8_t parameter;     /* the variant's escape byte, split or count width */
    uint8_t phase;         /* the place within the current symbol */
} rle_stream;

/* These chips keep constants in RAM unless told otherwise. */
#if defined(__AVR__)
#include <avr/pgmspace.h>
#elif defined(ESP8266)
#include <pgmspace.h>
#endif
#if defined(__AVR__) || defined(ESP8266)
#define RLE_FLASH PROGMEM
#define RLE_FLASH_BYTE(address) pgm_read_byte(address)
#else
#define RLE_FLASH
#define RLE_FLASH_BYTE(address) (*(address))
#endif
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Decodes the image, or as much of it as fits in `capacity` bytes. Returns the bytes written. */
size_t image0_decode(uint8_t *out, size_t capacity);

/* Decodes a row at a time, for a display with no frame buffer. */
typedef rle_stream image0_decoder;

/* Starts, or starts again, at the top row. */
void image0_begin_rows(image0_decoder *decoder);

/* Writes the next row and returns its size. Returns 0 after the last row, or if `capacity` is less than a row. */
size_t image0_next_row(image0_decoder *decoder, uint8_t *out, size_t capacity);

#ifdef __cplusplus
}
#endif

#endif
