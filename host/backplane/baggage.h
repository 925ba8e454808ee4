/* The demonstration: a baggage line of three conveyor sections. Its program and its plant share
 * nothing but the rack's modules. */
#ifndef IOLAB_HOST_BACKPLANE_BAGGAGE_H
#define IOLAB_HOST_BACKPLANE_BAGGAGE_H

#include <iolab/rack.h>

#define IOL_BAGGAGE_SECTIONS 3

/* The wiring of each section's motor station. */
#define IOL_BAGGAGE_ENTRY_EYE "IN1"
#define IOL_BAGGAGE_EXIT_EYE "IN2"
#define IOL_BAGGAGE_TAKE_AWAY "IN3" /* last section: the rest of the line can take a bag */
#define IOL_BAGGAGE_ACCEPT "OUT1"   /* first section: the rest of the line may feed one */
#define IOL_BAGGAGE_MOTOR "RUN"

/* ---- The controller program: it knows only named I/O, of MOTOR1, MOTOR2 and MOTOR3 ---- */

typedef struct iol_baggage_program iol_baggage_program;

iol_baggage_program *iol_baggage_program_create(iol_sim *sim, iol_rack *rack, iol_error *error);
void iol_baggage_program_destroy(iol_baggage_program *program);

/* False while it holds the line because a station is not good. */
bool iol_baggage_program_is_running(const iol_baggage_program *program);

/* ---- The plant: belts, bags, photo-eyes, three motor stations, and the rest of the line ---- */

#define IOL_BAGGAGE_SECTION_MM 3000
#define IOL_BAGGAGE_BAG_MM 600
#define IOL_BAGGAGE_ENTRY_EYE_MM 300 /* from the start of a section */
#define IOL_BAGGAGE_EXIT_EYE_MM 2600
#define IOL_BAGGAGE_MAX_BAGS 16

typedef struct iol_baggage_picture {
    struct iol_baggage_section {
        /* Pull it with iol_sim_module_plug(); a replacement is another one. */
        iol_sim_module *station;
        bool moving;
        bool entry_eye;
        bool exit_eye;
    } sections[IOL_BAGGAGE_SECTIONS];
    struct iol_baggage_bag {
        uint32_t number;
        int32_t front_mm;         /* from the start of the line */
    } bags[IOL_BAGGAGE_MAX_BAGS]; /* the foremost first */
    unsigned bag_count;
    bool take_away; /* the rest of the line can take a bag */
    uint32_t fed;
    uint32_t delivered;
    uint32_t crashes; /* a bag ran into another */
} iol_baggage_picture;

typedef struct iol_baggage_plant iol_baggage_plant;

/* Its stations have the serial numbers 1, 2 and 3, and so are named before others of their type. */
iol_baggage_plant *iol_baggage_plant_create(iol_can_bus *bus, iol_error *error);
void iol_baggage_plant_destroy(iol_baggage_plant *plant);

/* It stays in place, and up to date. */
const iol_baggage_picture *iol_baggage_plant_picture(const iol_baggage_plant *plant);

/* Destroys the station of a section, from 0, and plugs in a new one with this serial number. */
bool iol_baggage_plant_replace(iol_baggage_plant *plant, unsigned section, uint32_t serial,
                               iol_error *error);

#endif
