/* Checks an image's functions against each other, and prints its size, palette and pixels. Valid as C and as C++.
 * Each buffer is exactly as large as its capacity, so that the address sanitiser sees a write past it. */

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef size_t decode_function(uint8_t *out, size_t capacity);
typedef void begin_function(rle_stream *decoder);
typedef size_t row_function(rle_stream *decoder, uint8_t *out, size_t capacity);

static void check_capacity(decode_function *decode, const uint8_t *whole, size_t size, size_t capacity)
{
    size_t fits = capacity < size ? capacity : size;
    uint8_t *out = (uint8_t *)malloc(fits);
    assert(decode(out, capacity) == fits);
    assert(fits == 0 || memcmp(out, whole, fits) == 0);
    free(out);
}

static void check_rows(begin_function *begin, row_function *next, const uint8_t *whole, size_t row_size, size_t height)
{
    uint8_t *row = (uint8_t *)malloc(row_size);
    rle_stream decoder;
    memset(&decoder, 0xa5, sizeof decoder);
    begin(&decoder);
    for (size_t y = 0; y < height; y++) {
        assert(next(&decoder, row, row_size - 1) == 0);
        assert(next(&decoder, row, row_size + y % 2) == row_size);
        assert(memcmp(row, whole + y * row_size, row_size) == 0);
    }
    assert(next(&decoder, row, row_size) == 0);
    free(row);
}

static void check(decode_function *decode, begin_function *begin, row_function *next, uint32_t width, uint32_t height,
                  size_t row_size, size_t size, const uint32_t *palette, uint32_t colors)
{
    uint8_t *whole = (uint8_t *)malloc(size);
    assert(decode(whole, size) == size);
    check_capacity(decode, whole, size, 0);
    check_capacity(decode, whole, size, size / 2);
    check_capacity(decode, whole, size, size - 1);
    check_capacity(decode, whole, size, (size_t)-1);
    check_rows(begin, next, whole, row_size, size / row_size);

    printf("%x %x", (unsigned)width, (unsigned)height);
    for (uint32_t index = 0; index < colors; index++)
        printf(" %x", (unsigned)palette[index]);
    printf(":");
    for (size_t at = 0; at < size; at++)
        printf(" %x", (unsigned)whole[at]);
    printf("\n");
    free(whole);
}
