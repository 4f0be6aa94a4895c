/* The decoder of RLE Studio's "varint" variant. Compile it once: all images in that variant share it.
 * It trusts its input, so give it only the data that was exported with it.
 * Use, change and pass on this file as you like; no notice is needed. */

#include <stddef.h>
#include <stdint.h>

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
extern "C"
#endif
size_t rle_varint_read(rle_stream *s, uint8_t *out, size_t capacity);

static uint8_t take_byte(rle_stream *s)
{
    return RLE_FLASH_BYTE(s->next++);
}

static void take_symbol(rle_stream *s)
{
    s->symbol = s->next;
    s->next += s->size;
}

/* A field of all ones is followed by a number to add: 7 bits a byte, the lowest first, while the top bit is set. */
static uint32_t extend(rle_stream *s, uint32_t field, uint32_t all_ones)
{
    if (field == all_ones) {
        unsigned shift = 0;
        uint32_t byte;
        do {
            byte = take_byte(s);
            field += (byte & 0x7f) << shift;
            shift += 7;
        } while (byte > 0x7f);
    }
    return field;
}

/* A run and then a literal. The head is 16 bits, little-endian: from the top, 9 for the run, 6 for the literal, and
 * one that is set if the run has a new symbol. */
static void read_packet(rle_stream *s)
{
    static const uint8_t first_symbol[4] RLE_FLASH = {0, 0, 0, 0};
    uint32_t head = take_byte(s);
    head |= (uint32_t)take_byte(s) << 8;
    s->run = extend(s, head >> 7, 511);
    if (head & 1)
        take_symbol(s);
    else if (s->symbol == NULL)
        s->symbol = first_symbol;
    s->literal = extend(s, head >> 1 & 63, 63);
}

static uint8_t next_byte(rle_stream *s)
{
    uint8_t byte;
    if (s->run == 0 && s->literal == 0)
        read_packet(s);
    byte = s->run > 0 ? RLE_FLASH_BYTE(s->symbol + s->phase) : take_byte(s);
    if (++s->phase == s->size) {
        s->phase = 0;
        if (s->run > 0)
            s->run--;
        else
            s->literal--;
    }
    return byte;
}

/* Decodes the next bytes, as many as there are and as fit. Returns their number. */
size_t rle_varint_read(rle_stream *s, uint8_t *out, size_t capacity)
{
    size_t written = 0;
    for (; written < capacity && s->left > 0; s->left--)
        out[written++] = next_byte(s);
    return written;
}
