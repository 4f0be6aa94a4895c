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
