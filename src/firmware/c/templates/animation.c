
static const uint32_t @NAME@_durations[@MACRO@_FRAME_COUNT] RLE_FLASH = {
@DURATIONS@};

uint32_t @NAME@_frame_millis(uint32_t index)
{
    return index < @MACRO@_FRAME_COUNT ? RLE_FLASH_WORD(@NAME@_durations, index) : 0;
}

void @NAME@_begin_frames(@NAME@_decoder *decoder)
{
    @NAME@_begin_rows(decoder);
    decoder->left = @TOTAL_SIZE@u;
}

size_t @NAME@_next_frame(@NAME@_decoder *decoder, uint8_t *frame, size_t capacity)
{
    size_t size = (size_t)@MACRO@_DECODED_SIZE;
    int is_first = decoder->left == @TOTAL_SIZE@u;
    if (size != @MACRO@_DECODED_SIZE || capacity < size || decoder->left == 0)
        return 0;
@NEXT_FRAME@}
