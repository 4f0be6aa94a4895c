/* Exported by RLE Studio: 8 x 2 pixels, l8, in the variant varint.
 * Use, change and pass on this code as you like; no notice is needed. */

#include "image0.h"

#ifdef __cplusplus
extern "C"
#endif
size_t rle_varint_read(rle_stream *s, uint8_t *out, size_t capacity);

static const uint8_t image0_data[8] RLE_FLASH = {
    0x04, 0x03, 0x01, 0x02, 0x83, 0x03, 0x09, 0x03,
};

void image0_begin_rows(image0_decoder *decoder)
{
    decoder->next = image0_data;
    decoder->symbol = NULL;
    decoder->left = IMAGE0_DECODED_SIZE;
    decoder->run = 0;
    decoder->literal = 0;
    decoder->size = 1;
    decoder->parameter = 0;
    decoder->phase = 0;
}

size_t image0_next_row(image0_decoder *decoder, uint8_t *out, size_t capacity)
{
    return capacity < IMAGE0_ROW_SIZE ? 0 : rle_varint_read(decoder, out, IMAGE0_ROW_SIZE);
}

size_t image0_decode(uint8_t *out, size_t capacity)
{
    image0_decoder decoder;
    image0_begin_rows(&decoder);
    return rle_varint_read(&decoder, out, capacity);
}
