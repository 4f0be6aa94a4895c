/* A control byte with its top bit set repeats one symbol. Without it, it copies so many. */
static void read_packet(state *s)
{
    uint32_t control = take_byte(s);
    if (control > 128) {
        s->run = control - 128;
        take_symbol(s);
    } else {
        s->literal = control;
    }
}
