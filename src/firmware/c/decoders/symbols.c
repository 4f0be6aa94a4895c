static uint8_t take_byte(rle_stream *s)
{
    return RLE_FLASH_BYTE(s->next++);
}

static void take_symbol(rle_stream *s)
{
    s->symbol = s->next;
    s->next += s->size;
}

@PACKET@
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
