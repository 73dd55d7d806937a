/* Where the picture is taken from, in the file's coordinates. Angles are in degrees. */
#pragma once

#include "scene/scene.h"

typedef struct Camera {
    Double3 eye, target, up;
    double view_angle; /* from the picture's top to its bottom */
    Optional plane;    /* in place of that, a pinhole's focal length and its plane's width and height */
    double zoom;
    bool orthographic;   /* things have the size that they would have at the target */
    bool pixels;         /* x and y are columns and rows; camera_for_size() derives all the above */
    Optional intrinsics; /* in place of both angle and plane: OpenCV's fx, fy, cx and cy, in pixels */
    double shift[2]; /* else, the principal point: right of the middle and below it, in widths and heights */
} Camera;

/* Unit vectors. */
typedef struct CameraAxes {
    Double3 right, up, forward;
} CameraAxes;

/* The size of the view frustum: the tangents of half the horizontal and the vertical field of view. */
typedef struct Spread {
    double x, y;
} Spread;

/* A camera of ordinary members that shows what this one does in a picture of this size. */
Camera camera_for_size(const Camera *camera, const Scene *scene, int width, int height);

/* Likewise, but it shows the same in a picture of any other size and shape. */
Camera camera_squeezed(const Camera *camera, const Scene *scene, int width, int height);
CameraAxes camera_axes(const Camera *camera);
Spread camera_spread(const Camera *camera, int width, int height);
/* Where the view's axis meets the picture, measured like `shift`. */
Spread camera_principal_point(const Camera *camera, int width, int height);

double camera_distance(const Camera *camera);

/* The offset from the target that appears as so many pixels right and down. */
Double3 camera_offset_across(const Camera *camera, int width, int height, double right, double down);

/* Moves the eye about the line through the target along the unit `axis`; a positive angle, to the right. */
void camera_turn(Camera *camera, Double3 axis, double angle);
/* Moves the eye up over the target. */
void camera_raise(Camera *camera, double angle);
/* Between perspective and orthographic, with things at the target keeping their size. */
void camera_switch_projection(Camera *camera, const Scene *scene);
/* Moves eye and target together. */
void camera_shift(Camera *camera, Double3 by);
/* Makes things `factor` times as large, while `point` stays where it is in the picture. */
void camera_approach(Camera *camera, Double3 point, double factor);
