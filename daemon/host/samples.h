/* The readings of this machine that can block, or that take time. Each runs on any thread. */
#pragma once

#include <net/if.h>

#include "proto/base/machine.h"

/* Two counters of the kernel at one time. A rate is the difference between two of these. */
struct counts {
	msec at; /* 0 if there are none */
	double first, second;
	char interface[IF_NAMESIZE]; /* whose they are, if they count traffic */
};

/* Start with { 0 }, and give the same one to each reading, with `facts` zeroed. */
struct sample {
	char *path;	      /* for sample_mount() */
	struct counts counts; /* of the last reading */
	struct fact facts[2]; /* the result; most readings fill only one */
};

void sample_cpu(struct sample *sample);
/* Bytes a second in, and then out. */
void sample_traffic(struct sample *sample);
/* The network's name, and then its signal. In network.c. */
void sample_wifi(struct sample *sample);
void sample_undervoltage(struct sample *sample);
void sample_fan(struct sample *sample);
void sample_mount(struct sample *sample);
