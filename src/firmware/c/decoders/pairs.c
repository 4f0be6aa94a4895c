/* A count, and the symbol to repeat. */
static void read_packet(state *s)
{
    s->run = take_byte(s);
    take_symbol(s);
}
