#ifdef __cplusplus
extern "C"
#endif
size_t @READ@(rle_stream *s, uint8_t *out, size_t capacity@ROW_PARAMETER@);

#ifndef RLE_STUDIO_DATA
#define RLE_STUDIO_DATA
/* On AVR the data goes among the code, which leaves the first 64 KiB to what is read with pgm_read_byte. Code needs
 * even addresses. An array there has under 32 KiB, so longer data is several, one right after the other. */
#ifdef __AVR__
#define RLE_DATA(name) __attribute__((section(".text." name)))
#define RLE_DATA_PART(name) __attribute__((section(".text." name), used, no_reorder))
#define RLE_DATA_SIZE(bytes) ((bytes) > @PART_SIZE@ ? @PART_SIZE@ : (bytes) + (bytes) % 2)
#else
#define RLE_DATA(name) RLE_FLASH
#define RLE_DATA_PART(name) RLE_FLASH
#define RLE_DATA_SIZE(bytes) (bytes)
#endif
#endif
@PALETTE_DEFINITION@
@DATA@
/* Makes a decoder read `size` bytes of pixels from that offset of the data on. */
static void @NAME@_seek(rle_stream *s, uint32_t offset, uint32_t size)
{
#ifdef __AVR_HAVE_ELPM__
    uint32_t address = pgm_get_far_address(@NAME@_data) + offset;
    s->next = (const uint8_t *)(uintptr_t)address;
    s->size = (uint8_t)(address >> 16 << 4 | @SYMBOL_SIZE@);
#else
    s->next = @NAME@_data + offset;
    s->size = @SYMBOL_SIZE@;
#endif
    s->symbol = NULL;
    s->left = size;
    s->run = 0;
    s->literal = 0;
    s->parameter = @PARAMETER@;
    s->phase = 0;
}
