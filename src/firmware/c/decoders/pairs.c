/* A count, and the symbol to repeat. */
static void read_packet(rle_stream *s)
{
    s->run = take_byte(s);
    take_symbol(s);
}
