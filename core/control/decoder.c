/* There is no stuffing, so a packet may begin at any octet. The decoder keeps all that could still
 * be one, and when that proves wrong, gives up a single octet and looks again. */
#include <string.h>

#include <iolab/control.h>

void iol_decoder_init(iol_decoder *decoder, uint16_t polynomial, iol_decoder_hooks hooks) {
    *decoder = (iol_decoder){.hooks = hooks, .polynomial = polynomial};
}

static iol_control_error parse_at(const iol_decoder *decoder, size_t at, iol_packet *packet,
                                  size_t *size) {
    iol_control_error error = iol_control_parse(decoder->octets + at, decoder->length - at,
                                                decoder->polynomial, packet, size);
    return error == IOL_CONTROL_OK && packet->pid == IOL_PID_SCRIPT ? IOL_CONTROL_BAD_PID : error;
}

static void note_damage(iol_decoder *decoder, iol_control_error error) {
    if (!decoder->in_damage && decoder->hooks.damage) {
        decoder->hooks.damage(decoder->hooks.user, error);
    }
    decoder->in_damage = true;
}

/* Delivers or drops all from `at` on, up to a packet that has yet to end. */
static void scan(iol_decoder *decoder, size_t at) {
    while (at < decoder->length) {
        iol_packet packet;
        size_t size = 0;
        iol_control_error error = parse_at(decoder, at, &packet, &size);
        if (error == IOL_CONTROL_CUT_OFF) {
            break;
        }
        if (error == IOL_CONTROL_OK) {
            decoder->in_damage = false;
            decoder->hooks.packet(decoder->hooks.user, &packet);
            at += size;
        } else {
            note_damage(decoder, error);
            at++;
        }
    }
    if (at > 0) {
        decoder->length = (uint16_t)(decoder->length - at);
        memmove(decoder->octets, decoder->octets + at, decoder->length);
    }
}

void iol_decoder_put(iol_decoder *decoder, uint8_t octet) {
    decoder->octets[decoder->length++] = octet;
    scan(decoder, 0);
}

void iol_decoder_idle(iol_decoder *decoder) {
    for (size_t at = 1; at < decoder->length; at++) {
        iol_packet packet;
        size_t size = 0;
        if (parse_at(decoder, at, &packet, &size) == IOL_CONTROL_OK) {
            note_damage(decoder, IOL_CONTROL_CUT_OFF);
            scan(decoder, at);
            at = 0;
        }
    }
    decoder->in_damage = false;
}
