/* The escape byte announces a count and the symbol to repeat. Any other symbol stands for itself. */
static void read_packet(rle_stream *s)
{
    if (RLE_FLASH_BYTE(s->next) == s->parameter) {
        s->next++;
        s->run = take_byte(s);
        take_symbol(s);
    } else {
        s->literal = 1;
    }
}
