/* MSAA, multisample anti-aliasing: a pixel has four samples of depth and coverage, but a triangle is shaded
 * at most once in it.
 *
 * Each pixel is first shaded at its centre, from its first sample's triangle. On a smooth surface that colour
 * serves the pixel's other triangles too. A triangle gets its own shading, at the first sample that it
 * covers:
 *
 * - Where the second difference between neighbouring pixels is over 4 levels of 255. A second difference of d
 *   makes one shading err by d / 25 on a smooth curve, and by d / 8 at a kink. Even there, the first triangle
 * keeps the centre's colour if it covers another sample as well.
 * - Where it is at no neighbouring centre, so that nothing is known of its colour. */
#include "render/tiled/kernels.h"
#include "render/tiled/shade/pixels.h"
#include "shaders_cpu/common/pack.h"

enum { TWO_CHANNELS = 0xff00ff, BOTH = 0x10001 };

/* Rounded to nearest, two channels at a time. */
INLINE Ints mean_of_samples(const Ints colors[MSAA_SAMPLES])
{
    Uints even = (Uints)ints(2 * BOTH);
    Uints odd = even;
    for (int sample = 0; sample < MSAA_SAMPLES; sample++) {
        even += (Uints)colors[sample] & TWO_CHANNELS;
        odd += (Uints)colors[sample] >> 8 & TWO_CHANNELS;
    }
    return (Ints)((even >> 2 & TWO_CHANNELS) | (odd >> 2 & TWO_CHANNELS) << 8);
}

void average_scratch(Tile *tile)
{
    for (int y = 0; y < tile->height; y += STAMP_HEIGHT) {
        for (int x = 0; x < tile->width; x += STAMP_WIDTH) {
            Ints colors[MSAA_SAMPLES];
            for (int sample = 0; sample < MSAA_SAMPLES; sample++) {
                Image plane = scratch_image(tile, sample);
                colors[sample] = load_stamp(&plane, x, y);
            }
            store_stamp(&tile->colors, x, y, mean_of_samples(colors));
        }
    }
}

void shade_every_sample(const Frame *frame, Tile *tile, bool from_stored_planes, bool clears)
{
    for (int sample = 0; sample < MSAA_SAMPLES; sample++)
        shade_plane(frame, tile,
                    &(PlaneShading){scratch_image(tile, sample), sample, ROTATED_GRID[sample],
                                    frame->sample_size, from_stored_planes, clears});
}

/* Beyond the tile, nothing is known: its outermost pixels stand in for their neighbours. */
static void fill_apron(const Image *image)
{
    for (int y = 0; y < image->height; y++) {
        uint32_t *row = image_row(image, y);
        row[-1] = row[0];
        row[image->width] = row[image->width - 1];
    }
    size_t bytes = (size_t)image->width * sizeof *image->pixels;
    memcpy(image->pixels - image->stride, image->pixels, bytes);
    memcpy(image_row(image, image->height), image_row(image, image->height - 1), bytes);
}

/* Zero if before + after - 2 * middle is from -4 to 3 in each channel. Adding 1024 + 4 makes that 1024 to
 * 1031, which differ from 1024 in their three low bits only, and keeps the halves from borrowing. */
INLINE Uints second_difference(Uints before, Uints middle, Uints after)
{
    Uints bend = (Uints)ints(0);
    for (int shift = 0; shift <= 8; shift += 8)
        bend |= ((before >> shift & TWO_CHANNELS) + (after >> shift & TWO_CHANNELS) + 1028 * BOTH -
                 2 * (middle >> shift & TWO_CHANNELS)) ^
                1024 * BOTH;
    return bend & ~(7u * BOTH);
}

INLINE Mask is_rough(const Image *centres, int x, int y, Ints middle)
{
    Uints across = second_difference((Uints)load_stamp(centres, x - 1, y), (Uints)middle,
                                     (Uints)load_stamp(centres, x + 1, y));
    Uints down = second_difference((Uints)load_stamp(centres, x, y - 1), (Uints)middle,
                                   (Uints)load_stamp(centres, x, y + 1));
    return (Mask)~ints_equal((Ints)(across | down), ints(0));
}

/* The samples of one row of stamps that need shading of their own, and the stamps that have any. */
typedef struct Refining {
    uint32_t places[MSAA_SAMPLES * TILE_WIDTH * STAMP_HEIGHT + LANES];
    int count;
    int columns[TILE_WIDTH / STAMP_WIDTH];
    int stamps;
} Refining;

/* Finishes a stamp; or lists its samples, and gives the others their colours. */
INLINE void sort_stamp(const Frame *frame, Tile *tile, const Image *centres, const Image *first_ids, int x,
                       int y, Refining *refining)
{
    int place = TILE_PLACE(x, y);
    Ints visibility_ids[MSAA_SAMPLES];
    for (int sample = 0; sample < MSAA_SAMPLES; sample++)
        visibility_ids[sample] = ints_load(tile->visibility_ids + sample * SAMPLE_STRIDE + place);
    Ints centre = load_stamp(centres, x, y);
    if (!mask_any(ints_less(ints(-1),
                            visibility_ids[0] & visibility_ids[1] & visibility_ids[2] & visibility_ids[3]))) {
        store_stamp(&tile->colors, x, y, centre);
        return;
    }
    /* The first sample is at the left, so the others lie between it and the first ones of these neighbours.
     */
    Ints right = load_stamp(first_ids, x + 1, y);
    Ints below = load_stamp(first_ids, x, y + 1);
    Ints beside[MSAA_SAMPLES] = {below, below, load_stamp(first_ids, x, y - 1), below};
    Mask others[MSAA_SAMPLES];
    for (int sample = 1; sample < MSAA_SAMPLES; sample++)
        others[sample] = (Mask)~ints_equal(visibility_ids[sample], visibility_ids[0]);
    Mask rough =
        mask_any(others[1] | others[2] | others[3]) ? is_rough(centres, x, y, centre) : mask_first(0);
    Mask own[MSAA_SAMPLES] = {rough & others[1] & others[2] & others[3]};
    for (int sample = 1; sample < MSAA_SAMPLES; sample++)
        own[sample] = others[sample] & (rough | (Mask) ~(ints_equal(visibility_ids[sample], right) |
                                                         ints_equal(visibility_ids[sample], beside[sample])));
    if (!mask_any(own[1] | own[2] | own[3])) {
        store_stamp(&tile->colors, x, y, centre);
        for (int sample = 0; sample < MSAA_SAMPLES; sample++)
            clear_stamp(tile, sample * SAMPLE_STRIDE + place);
        return;
    }
    refining->columns[refining->stamps++] = x;
    for (int sample = 0; sample < MSAA_SAMPLES; sample++, place += SAMPLE_STRIDE) {
        ints_store(tile->sample_colors + place,
                   ints_select(own[sample], background_at(frame, tile, x, y), centre));
        Mask listed = own[sample] & ints_less(ints(-1), visibility_ids[sample]);
        for (int earlier = 1; earlier < sample; earlier++)
            listed &= (Mask)~ints_equal(visibility_ids[sample], visibility_ids[earlier]);
        ints_store(refining->places + refining->count, ints_compress(listed, lane_numbers() + place));
        refining->count += __builtin_popcount(mask_bits(listed));
    }
}

/* `places` has room for whole vectors. */
static void shade_listed(const Frame *frame, Tile *tile, const uint32_t *places, int count)
{
    Fragments fragments[WAVE_VECTORS];
    Ints materials[WAVE_VECTORS];
    Rgbas colors[WAVE_VECTORS];
    Wave wave = {fragments, (count + LANES - 1) / LANES};
    for (int i = 0; i < wave.count; i++) {
        Ints own = ints_select(mask_first((size_t)(count - i * LANES)), ints_load(places + i * LANES),
                               ints((int32_t)places[0]));
        materials[i] =
            interpolate_stored(frame, tile->attribute_planes.items, ints_gather(tile->visibility_ids, own),
                               samples_at(frame, tile, own, true), &fragments[i]);
    }
    color_fragments(frame, wave, materials, colors);
    for (int i = 0; i < wave.count; i++) {
        Ints pixels = pack_opaque(colors[i].rgb);
        for (int lane = 0; lane < MIN(count - i * LANES, LANES); lane++)
            tile->sample_colors[places[i * LANES + lane]] = (uint32_t)pixels[lane];
    }
}

static void resolve_listed(Tile *tile, int y, const Refining *refining)
{
    for (int i = 0; i < refining->stamps; i++) {
        Ints colors[MSAA_SAMPLES];
        Ints ids[MSAA_SAMPLES];
        for (int sample = 0; sample < MSAA_SAMPLES; sample++) {
            int place = sample * SAMPLE_STRIDE + TILE_PLACE(refining->columns[i], y);
            colors[sample] = ints_load(tile->sample_colors + place);
            ids[sample] = ints_load(tile->visibility_ids + place);
            for (int earlier = 1; earlier < sample; earlier++)
                colors[sample] =
                    ints_select(ints_equal(ids[sample], ids[earlier]), colors[earlier], colors[sample]);
            clear_stamp(tile, place);
        }
        store_stamp(&tile->colors, refining->columns[i], y, mean_of_samples(colors));
    }
}

bool msaa_can_share_shading(const Frame *frame, const Tile *tile)
{
    /* Details finer than a pixel can hide between the centres. */
    if (frame->surfaces.needs.blocky || frame->plan.shades_every_sample)
        return false;
    /* So can triangles that are smaller than a pixel. Every 61st pixel is tested: does its first sample's
     * triangle cover no other sample? */
    int covered = 0;
    int split = 0;
    for (int place = 0; place < TILE_PIXELS; place += 61) {
        const uint32_t *visibility_ids = tile->visibility_ids + place;
        covered += visibility_ids[0] != NO_INDEX;
        split += visibility_ids[0] != visibility_ids[SAMPLE_STRIDE] &&
                 visibility_ids[0] != visibility_ids[2 * SAMPLE_STRIDE] &&
                 visibility_ids[0] != visibility_ids[3 * SAMPLE_STRIDE];
    }
    return 2 * split <= covered;
}

void msaa_resolve(const Frame *frame, Tile *tile)
{
    Image centres = scratch_image(tile, 0);
    Image first_ids = scratch_image(tile, 1);
    shade_plane(frame, tile,
                &(PlaneShading){centres, .sample_size = frame->sample_size, .from_stored_planes = true});
    for (int y = 0; y < tile->height; y += STAMP_HEIGHT)
        for (int x = 0; x < tile->width; x += STAMP_WIDTH)
            store_stamp(&first_ids, x, y, ints_load(tile->visibility_ids + TILE_PLACE(x, y)));
    fill_apron(&centres);
    fill_apron(&first_ids);
    for (int y = 0; y < tile->height; y += STAMP_HEIGHT) {
        Refining refining;
        refining.count = refining.stamps = 0;
        for (int x = 0; x < tile->width; x += STAMP_WIDTH)
            sort_stamp(frame, tile, &centres, &first_ids, x, y, &refining);
        for (int first = 0; first < refining.count; first += WAVE_VECTORS * LANES)
            shade_listed(frame, tile, refining.places + first,
                         MIN(refining.count - first, WAVE_VECTORS * LANES));
        resolve_listed(tile, y, &refining);
    }
}
