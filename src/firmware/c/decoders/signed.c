/* A positive control byte repeats one symbol. A negative one copies so many. */
static void read_packet(state *s)
{
    uint32_t control = take_byte(s);
    if (control < 128) {
        s->run = control;
        take_symbol(s);
    } else {
        s->literal = 256 - control;
    }
}
