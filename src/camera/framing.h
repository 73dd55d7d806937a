/* Choosing a camera: from what the user asked for, and the rest from the model. */
#pragma once

#include "camera/camera.h"

typedef struct CameraRequest {
    Optional position, focal_point, view_up, plane, intrinsics;
    double view_angle, azimuth, elevation, zoom;
    bool orthographic, pixels;
    int index;  /* of one of the file's cameras, which then stands for what is not given above; or -1 */
    bool fills; /* the picture, from this one side; else the model stays in view through a full turn */
} CameraRequest;

typedef enum StandardView {
    VIEW_FRONT,
    VIEW_RIGHT,
    VIEW_BACK,
    VIEW_LEFT,
    VIEW_TOP,
    VIEW_BOTTOM,
    STANDARD_VIEWS
} StandardView;

CameraRequest camera_request_default(void);

/* A request that gives this very camera again. */
CameraRequest camera_request_for(const Camera *camera);

/* Without a position, the eye stands back just far enough to see the whole model.
 * A scene with no draws stands for its bounds. */
Camera camera_frame(const CameraRequest *request, const Scene *scene, Axis up, int width, int height);

/* The whole model from one side, through the lens of `like`. */
Camera camera_standard(const Camera *like, StandardView view, const Scene *scene, Axis up, int width,
                       int height);
const char *standard_view_name(StandardView view);

/* Width over height of the picture that the model just fills, seen the way the camera looks. */
double model_shape(const Camera *camera, const Scene *scene, Axis up);

/* From the model toward its front. */
Double3 front_direction(Axis up);
