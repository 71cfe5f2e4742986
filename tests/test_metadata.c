/* Speakers, tags and marks, as ffmpeg and sox write and read them. */
#include "support/shell.h"
#include "support/sound.h"

#define FFMPEG(...) OK(RUN("ffmpeg", "-v", "error", "-y", __VA_ARGS__))

static const char* const formats[] = {"wav", "flac", "ogg", "aiff"};

static int set_up(void** state)
{
    const int status = enter_scratch(state);
    write_file("same.yaml", "basin: 1\ninputs: [in]\noutputs: {out: in}\n");
    return status;
}

static const char* copy(const char* from, const char* format)
{
    const char* to = text("out.%s", format);
    const char* said = OK(BASIN("render", "same.yaml", "-i", from, "-o", to)).err;
    if (!strstr(said, "Vorbis lacks this layout"))
        assert_string_equal(said, "");
    return to;
}

static const char* probe(const char* file, const char* entries)
{
    return OK(RUN("ffprobe", "-v", "error", "-show_entries", entries, "-of", "default=nw=1:nk=1",
                  file))
        .out;
}

static const char* tag(const char* file, const char* key)
{
    return probe(file, text("format_tags=%s:stream_tags=%s", key, key));
}

typedef struct Layout {
    const char *name, *speakers;
    unsigned count;
} Layout;

static double hz_of(const char* speaker)
{
    return strncmp(speaker, "LFE", 3) == 0 ? 60
                                           : 300 + 40 * (speaker[0] % 8) + 7 * (speaker[1] % 32);
}

/* Each speaker gets a tone of its own. */
static void check_layout(Layout layout, const char* from, const char* to)
{
    const char *tones = "", *picks = text("pan=%s", layout.name);
    for (size_t i = 0; i < layout.count; i++) {
        const char* speaker = layout.speakers + 4 * i;
        tones = text("%s%s0.3*sin(2*PI*%g*t)", tones, i ? "|" : "", hz_of(speaker));
        picks = text("%s|c%zu=%.3s", picks, i, speaker);
    }
    const char* input = text("in.%s", from);
    FFMPEG("-f", "lavfi", "-i", text("aevalsrc=%s:c=%s:s=48000:d=0.5", tones, layout.name), input);
    const char* name = text("%s\n", layout.name);
    if (strcmp(probe(input, "stream=channel_layout"), name) != 0 && strcmp(layout.name, "5.1") != 0)
        return; /* ffmpeg cannot put it into this format */
    const char* output = copy(input, to);
    if (strcmp(to, "ogg") != 0)
        assert_string_equal(probe(output, "stream=channel_layout"), name);
    FFMPEG("-i", output, "-af", picks, "-c:a", "pcm_f32le", "heard.wav");
    const Sound heard = sound_read("heard.wav");
    for (size_t i = 0; i < layout.count; i++)
        assert_within_percent(
            tone_at(between(heard.channel[i], 0.1, 0.4), hz_of(layout.speakers + 4 * i)).amplitude,
            0.3, strcmp(from, "ogg") ? 10 : 25); /* ffmpeg's Vorbis raises the LFE */
}

static const Layout layouts[] = {
    {"5.1", "FL  FR  FC  LFE BL  BR ", 6},
    {"7.1", "FL  FR  FC  LFE BL  BR  SL  SR ", 8},
    {"quad", "FL  FR  BL  BR ", 4},
    {"6.1", "FL  FR  FC  LFE BC  SL  SR ", 7},
    {"3.0", "FL  FR  FC ", 3},
    {"5.0", "FL  FR  FC  BL  BR ", 5},
    {"4.0", "FL  FR  FC  BC ", 4},
    {"2.1", "FL  FR  LFE", 3},
};

TEST(each_tone_stays_in_its_speaker_in_every_format)
{
    for (size_t k = 0; k < COUNT(formats); k++) {
        check_layout(layouts[0], "wav", formats[k]);
        check_layout(layouts[0], formats[k], "wav");
        check_layout(layouts[7], "wav", formats[k]);
    }
}

TEST(every_layout_passes_between_any_two_formats)
{
    for (size_t i = 0; i < COUNT(layouts); i++)
        for (size_t from = 0; from < COUNT(formats); from++)
            for (size_t to = 0; to < COUNT(formats); to++)
                check_layout(layouts[i], formats[from], formats[to]);
}

TEST(tags_pass_as_text_and_bring_no_time_stamp)
{
    const char* title = "Ünï \"%s\" $(x) <b>=🎵";
    const char* const sources[] = {"wav", "flac", "ogg", "mp3"};
    for (size_t from = 0; from < COUNT(sources); from++) {
        const char* input = text("tagged.%s", sources[from]);
        FFMPEG("-f", "lavfi", "-i", "sine=d=0.2", "-metadata", text("title=%s", title), "-metadata",
               "artist=A; B", input);
        for (size_t to = 0; to < COUNT(formats); to++) {
            const char* output = copy(input, formats[to]);
            assert_string_equal(tag(output, "title"), text("%s\n", title));
            assert_string_equal(tag(output, "artist"), "A; B\n");
            rename(output, text("first.%s", formats[to]));
        }
    }
    pause_s(1.1);
    for (size_t to = 0; to < COUNT(formats); to++)
        assert_true(same_bytes(copy("tagged.mp3", formats[to]), text("first.%s", formats[to])));
}

TEST(a_time_reference_is_kept_and_follows_the_rate)
{
    FFMPEG("-f", "lavfi", "-i", "sine=d=0.2:r=48000", "-write_bext", "1", "-metadata",
           "time_reference=172800000", "-metadata", "originator=Desk", "broadcast.wav");
    assert_string_equal(tag(copy("broadcast.wav", "wav"), "time_reference"), "172800000\n");
    assert_string_equal(tag("out.wav", "encoded_by"), "Desk\n");
    OK(BASIN("render", "same.yaml", "-i", "broadcast.wav", "-r", "44100", "-o", "out.wav"));
    assert_string_equal(tag("out.wav", "time_reference"), "158760000\n");
}

/* Python writes the chunks and reads them back, by the RIFF specification. */
TEST(loops_and_markers_are_kept_and_follow_the_rate)
{
    OK(RUN(
        "python3", "-c",
        "from struct import pack\n"
        "def chunk(name, body): return name + pack('<I', len(body)) + body\n"
        "open('loop.wav', 'wb').write(chunk(b'RIFF', b'WAVE'\n"
        " + chunk(b'fmt ', pack('<HHIIHH', 1, 1, 48000, 96000, 2, 16))\n"
        " + chunk(b'data', bytes(9600))\n"
        " + chunk(b'smpl', pack('<15I', 0, 0, 20833, 57, 0, 0, 0, 1, 0, 7, 0, 1000, 3999, 0, 0))\n"
        " + chunk(b'cue ', pack('<3I4s3I', 1, 1, 2400, b'data', 0, 0, 2400))\n"
        " + chunk(b'LIST', b'adtl' + chunk(b'labl', pack('<I', 1) + b'verse\\0'))))"));
    const char* reader = "from struct import unpack_from as get\n"
                         "b = open('out.wav', 'rb').read(); s = b.index(b'smpl') + 8\n"
                         "print(get('<I', b, s + 12), get('<2I', b, s + 44))";
    copy("loop.wav", "wav");
    assert_string_equal(OK(RUN("python3", "-c", reader)).out, "(57,) (1000, 3999)\n");
    assert_mentions(probe("out.wav", "chapter=start:chapter_tags"), "2400\nverse\n");
    rename(copy("loop.wav", "aiff"), "loop.aiff");
    OK(BASIN("render", "same.yaml", "-i", "loop.aiff", "-r", "96000", "-o", "out.wav"));
    assert_string_equal(OK(RUN("python3", "-c", reader)).out, "(57,) (2000, 7999)\n");
    assert_mentions(probe("out.wav", "chapter=start:chapter_tags"), "4800\nverse\n");
}

TEST(a_whole_mp3_without_its_length_gets_no_warning_and_a_cut_one_does)
{
    FFMPEG("-f", "lavfi", "-i", "aevalsrc=random(0)*gt(t\\,1)/4:d=3", "-q:a", "2", "-write_xing",
           "0", "quiet.mp3");
    assert_near((double)sound_read(copy("quiet.mp3", "wav")).channel[0].frames / 44100, 3, 0.1);
    FFMPEG("-f", "lavfi", "-i", "sine=d=2", "-f", "lavfi", "-i", "testsrc=d=0.04:s=640x480", "-map",
           "0", "-map", "1", "-write_xing", "0", "art.mp3");
    assert_near((double)sound_read(copy("art.mp3", "wav")).channel[0].frames / 44100, 2, 0.1);
    FFMPEG("-f", "lavfi", "-i", "sine=d=2", "cut.mp3");
    OK(RUN("truncate", "-s", "9000", "cut.mp3"));
    assert_mentions(BASIN("render", "same.yaml", "-i", "cut.mp3", "-o", "out.wav").err,
                    "cut short");
}

TEST(sox_reads_every_wav_without_a_warning)
{
    const char* const shapes[] = {"mono", "stereo", "5.1", "2.1"};
    const char* const bits[] = {"16", "24", "32"};
    for (size_t i = 0; i < COUNT(shapes); i++) {
        FFMPEG("-f", "lavfi", "-i", text("aevalsrc=0.1:c=%s:d=0.1", shapes[i]), "in.wav");
        assert_string_equal(OK(RUN("sox", copy("in.wav", "wav"), "-n")).err, "");
        for (size_t k = 0; k < COUNT(bits); k++) {
            OK(BASIN("render", "same.yaml", "-i", "in.wav", "--bits", bits[k], "-o", "out.wav"));
            assert_string_equal(OK(RUN("sox", "out.wav", "-n")).err, "");
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_tone_stays_in_its_speaker_in_every_format),
        FULL_ONLY(every_layout_passes_between_any_two_formats),
        cmocka_unit_test(tags_pass_as_text_and_bring_no_time_stamp),
        cmocka_unit_test(a_time_reference_is_kept_and_follows_the_rate),
        cmocka_unit_test(loops_and_markers_are_kept_and_follow_the_rate),
        cmocka_unit_test(a_whole_mp3_without_its_length_gets_no_warning_and_a_cut_one_does),
        cmocka_unit_test(sox_reads_every_wav_without_a_warning),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch);
}
