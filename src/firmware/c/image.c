/* Exported by RLE Studio: @WIDTH@ x @HEIGHT@ pixels, @FORMAT@, in the variant @VARIANT@.
 * Use, change and pass on this code as you like; no notice is needed. */

@INCLUDE@
#ifdef __cplusplus
extern "C"
#endif
size_t @READ@(rle_stream *s, uint8_t *out, size_t capacity);
@PALETTE@
static const uint8_t @NAME@_data[@DATA_SIZE@] RLE_FLASH = {
@DATA@};

void @NAME@_begin_rows(@NAME@_decoder *decoder)
{
    decoder->next = @NAME@_data;
    decoder->symbol = NULL;
    decoder->left = @MACRO@_DECODED_SIZE;
    decoder->run = 0;
    decoder->literal = 0;
    decoder->size = @SYMBOL_SIZE@;
    decoder->parameter = @PARAMETER@;
    decoder->phase = 0;
}

size_t @NAME@_next_row(@NAME@_decoder *decoder, uint8_t *out, size_t capacity)
{
    return capacity < @MACRO@_ROW_SIZE ? 0 : @READ@(decoder, out, @MACRO@_ROW_SIZE);
}

size_t @NAME@_decode(uint8_t *out, size_t capacity)
{
    @NAME@_decoder decoder;
    @NAME@_begin_rows(&decoder);
    return @READ@(&decoder, out, capacity);
}
