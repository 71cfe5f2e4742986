#include "file/metadata/speakers.h"

/* A letter for each bit of the mask: left, right, centre, LFE; back left and right; left and right
   of centre; back centre; side left and right. */
static const char letters[] = "LRCElr<>c()";

enum { CENTRE = 4, STEREO = 3, BACK = 0x30, SIDE = 0x600 };

static const char* const vorbis[SPEAKERS_MOST_IN_VORBIS + 1] = {
    "", "C", "LR", "LCR", "LRlr", "LCRlr", "LCRlrE", "LCR()cE", "LCR()lrE"};

static uint32_t count(uint64_t speakers)
{
    return (uint32_t)__builtin_popcountll(speakers);
}

static uint32_t bit_of(char letter)
{
    return 1U << (strchr(letters, letter) - letters);
}

static SpeakerOrder order_of_bits(const uint32_t* bits, uint32_t channels)
{
    SpeakerOrder order = {0};
    for (uint32_t i = 0; i < channels; i++)
        order.speakers |= bits[i];
    if (count(order.speakers) != channels)
        return (SpeakerOrder){0};
    for (uint32_t i = 0; i < channels; i++)
        order.from[count(order.speakers & (bits[i] - 1))] = (uint8_t)i;
    return order;
}

static SpeakerOrder order_of(const char* layout, uint32_t channels)
{
    uint32_t bits[SPEAKERS_MOST] = {0};
    for (size_t i = 0; layout[i]; i++)
        bits[i] = bit_of(layout[i]);
    return strlen(layout) == channels ? order_of_bits(bits, channels) : (SpeakerOrder){0};
}

SpeakerOrder speakers_of_mask(uint64_t mask, uint32_t channels)
{
    SpeakerOrder order = {
        .speakers = count(mask) == channels && !(mask >> SPEAKERS_MOST) ? (uint32_t)mask : 0};
    for (uint32_t i = 0; i < SPEAKERS_MOST; i++)
        order.from[i] = (uint8_t)i;
    return order;
}

SpeakerOrder speakers_of_flac(uint32_t channels)
{
    static const char* const layouts[] = {"",      "C",      "LR",      "LRC",     "LRlr",
                                          "LRC()", "LRCE()", "LRCEc()", "LRCElr()"};
    return order_of(channels < sizeof layouts / sizeof *layouts ? layouts[channels] : "", channels);
}

SpeakerOrder speakers_of_vorbis(uint32_t channels)
{
    return order_of(channels <= SPEAKERS_MOST_IN_VORBIS ? vorbis[channels] : "", channels);
}

/* Each has a label, and then 16 bytes of flags and coordinates. */
static SpeakerOrder order_of_labels(Bytes descriptions, uint32_t channels)
{
    enum { REAR_LEFT = 33, REAR_RIGHT = 34 };
    uint32_t bits[SPEAKERS_MOST], rear = 0;
    for (uint32_t i = 0; i < channels; i++) {
        const uint64_t label = bytes_take_number(&descriptions, 4);
        bytes_take(&descriptions, 16);
        const bool is_rear = label == REAR_LEFT || label == REAR_RIGHT;
        bits[i] = is_rear                           ? 0x10U << (label - REAR_LEFT)
                  : label && label <= SPEAKERS_MOST ? 1U << (label - 1)
                                                    : 0;
        rear |= (uint32_t)is_rear << i;
    }
    for (uint32_t i = 0; rear && i < channels; i++) /* then the surrounds are at the sides */
        bits[i] <<= bits[i] & BACK && !(rear >> i & 1) ? 5 : 0;
    return order_of_bits(bits, channels);
}

/* By the upper half of Apple's AudioChannelLayoutTag. */
SpeakerOrder speakers_of_core_audio(Bytes layout, uint32_t channels)
{
    enum { DESCRIPTIONS = 0, BITMAP = 1, FIRST = 100 };
    static const char* const layouts[] = {
        [0] = "C",         [1] = "LR",        [8] = "LRlr",      [9] = "LRlrC",
        [10] = "LRlrCc",   [11] = "LRlrCc()", [13] = "LRC",      [14] = "CLR",
        [15] = "LRCc",     [16] = "CLRc",     [17] = "LRClr",    [18] = "LRlrC",
        [19] = "LCRlr",    [20] = "CLRlr",    [21] = "LRCElr",   [22] = "LRlrCE",
        [23] = "LCRlrE",   [24] = "CLRlrE",   [25] = "LRCElrc",  [26] = "LRCElr<>",
        [27] = "C<>LRlrE", [28] = "LRCE()lr", [29] = "LRlrCE<>", [31] = "LRc",
        [32] = "LR()",     [33] = "LRE",      [34] = "LREc",     [35] = "LRElr",
        [36] = "LRCE",     [37] = "LRCEc",    [38] = "LRlrE",    [39] = "LRlrCc",
        [40] = "LR()Clr",  [41] = "CLRlrc",   [42] = "CLRlrcE",  [43] = "CLR()lr",
        [44] = "CLR()lrc", [48] = "LRlrC<>",
    };
    const uint64_t tag = bytes_take_number(&layout, 4) >> 16,
                   bitmap = bytes_take_number(&layout, 4);
    if (tag == BITMAP)
        return speakers_of_mask(bitmap, channels);
    if (tag == DESCRIPTIONS && bytes_take_number(&layout, 4) == channels &&
        channels <= SPEAKERS_MOST)
        return order_of_labels(layout, channels);
    const bool known = tag - FIRST < sizeof layouts / sizeof *layouts && layouts[tag - FIRST];
    return order_of(known ? layouts[tag - FIRST] : "", channels);
}

bool speakers_go_without_saying(uint32_t speakers)
{
    return !speakers || speakers == CENTRE || speakers == STEREO;
}

/* A lone pair of surrounds is the same pair, whether a format calls it side or back. */
static uint32_t bit_within(uint32_t bit, uint32_t speakers, uint32_t room)
{
    if (bit & BACK && !(room & SIDE) && !(speakers & BACK))
        return bit << 5;
    return bit & SIDE && !(room & BACK) && !(speakers & SIDE) ? bit >> 5 : bit;
}

uint32_t speakers_fit_vorbis(uint32_t speakers, int sources[SPEAKERS_MOST_IN_VORBIS])
{
    for (uint32_t channels = count(speakers); channels <= SPEAKERS_MOST_IN_VORBIS; channels++) {
        const uint32_t room = speakers_of_vorbis(channels).speakers;
        uint32_t placed = 0;
        for (uint32_t i = 0; i < channels; i++) {
            const uint32_t bit = bit_within(bit_of(vorbis[channels][i]), speakers, room);
            sources[i] = speakers & bit ? (int)count(speakers & (bit - 1)) : -1;
            placed |= speakers & bit;
        }
        if (placed == speakers)
            return channels;
    }
    return 0;
}
