#include "items/words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "proto/base/alloc.h"
#include "proto/base/hash.h"
#include "proto/base/str.h"
#include "text/text.h"

#define BLANKS " \t\n"

enum { MAX_PART_BYTES = 255 };

word_set word_range(int first, int count)
{
	return ((1U << count) - 1) << first;
}

/* Appends the text with its first so many letters changed. */
static void add_in_case(struct strbuf *out, const char *text, int32_t (*change)(int32_t),
			size_t letters)
{
	for (int32_t letter; *text && letters--;) {
		utf8proc_ssize_t length = utf8proc_iterate((const uint8_t *)text, -1, &letter);

		if (length < 1)
			break;
		strbuf_put_utf8(out, (uint32_t)change(letter));
		text += length;
	}
	strbuf_puts(out, text);
}

char *in_small_letters(const char *text)
{
	struct strbuf out = { 0 };

	add_in_case(&out, text, utf8proc_tolower, SIZE_MAX);
	return strbuf_take(&out);
}

uint64_t hash_ignoring_case(const char *text)
{
	uint64_t hash = HASH_START;

	while (*text) {
		int32_t letter = (unsigned char)*text;
		utf8proc_ssize_t length = 1;

		if (isascii(letter)) {
			letter += letter >= 'A' && letter <= 'Z' ? 'a' - 'A' : 0;
		} else {
			length = utf8proc_iterate((const uint8_t *)text, -1, &letter);
			letter = utf8proc_tolower(letter);
		}
		hash = hash_add(hash, &letter, sizeof letter);
		text += length > 0 ? length : 1;
	}
	return hash;
}

void add_capitalized(struct strbuf *out, const char *text)
{
	add_in_case(out, text, utf8proc_toupper, 1);
}

char *name_from_id(const char *id)
{
	struct strbuf name = { 0 };

	add_capitalized(&name, id + strspn(id, "_*."));
	for (size_t i = 0; i < name.length; i++)
		if (strchr("_*", name.data[i]) ||
		    (name.data[i] == '.' && !isdigit((unsigned char)name.data[i + 1])))
			name.data[i] = ' ';
	return strbuf_take(&name);
}

void word_list_add(struct word_list *words, const char *part)
{
	AUTO_FREE char *text =
		xstrndup(part ? part : "", part ? text_bytes_within(part, MAX_PART_BYTES) : 0);

	for (const char *at = text; *(at += strspn(at, BLANKS)) && words->count < MAX_WORDS;) {
		size_t length = strcspn(at, words->count + 1 < MAX_WORDS ? BLANKS : "\t\n");

		words->text[words->count] = xstrndup(at, length);
		words->folded[words->count] = in_small_letters(words->text[words->count]);
		words->count++;
		at += length;
	}
}

void word_list_free(struct word_list *words)
{
	for (int i = 0; i < words->count; i++) {
		free(words->text[i]);
		free(words->folded[i]);
	}
	words->count = 0;
}

word_set word_list_find(const struct word_list *words, const struct word_list *phrase)
{
	for (int first = 0; phrase->count && first + phrase->count <= words->count; first++) {
		int same = 0;

		while (same < phrase->count &&
		       strcmp(words->folded[first + same], phrase->folded[same]) == 0)
			same++;
		if (same == phrase->count)
			return word_range(first, same);
	}
	return 0;
}

bool text_has_phrase(const char *text, const char *phrase)
{
	AUTO(word_list) words = { 0 }, wanted = { 0 };

	word_list_add(&words, text);
	word_list_add(&wanted, phrase);
	return word_list_find(&words, &wanted);
}

word_set words_listed_at(const struct word_list *words, int first, const char *list,
			 const char **end)
{
	word_set longest = 0;

	for (const char *entry = list; (entry = strstr(entry, words->folded[first])); entry++) {
		const char *at = entry;

		for (int i = first; entry > list && entry[-1] == '|' && i < words->count; i++) {
			size_t length = strlen(words->folded[i]);

			if (strncmp(at, words->folded[i], length) != 0 ||
			    strpbrk(words->folded[i], "|="))
				break;
			at += length;
			if ((*at == '|' || *at == '=') &&
			    word_range(first, i + 1 - first) > longest) {
				longest = word_range(first, i + 1 - first);
				if (end)
					*end = at;
			}
			if (*at++ != ' ')
				break;
		}
	}
	return longest;
}

/* clang-format off */
const char filler_words[] =
	"|sensor|sensors|multisensor|multi-sensor|detector|device|status|state|level|value|current"
	"|actual|reading|gerät|zustand|aktuell|aktuelle|aktueller|capteur|détecteur|état|niveau|actuel"
	"|actuelle|estado|nivel|sensore|stato|livello|huidige|czujnik|stan|poziom|датчик|уровень|";

const char joining_words[] =
	"|-|–|:|/|&|of|the|in|at|and|der|die|das|des|im|am|vom|und|de|du|la|le|les|et|del|el|los|las|y"
	"|di|della|dello|da|do|van|het|";

const char switch_words[] =
	"|light|lights|lamp|switch|plug|licht|lampe|schalter|lumière|luz|luce|lampa|свет|";

const char short_forms[] =
	"|temperature=Temp|humidity=Hum|relative humidity=Hum|battery=Batt|pressure=Press"
	"|maximum=Max|minimum=Min|average=Avg|percentage=%|electricity=Elec|consumption=Use"
	"|precipitation=Precip|frequency=Freq|remaining=Left|signal strength=Signal|and=&"
	"|carbon dioxide=CO2|carbon monoxide=CO|air quality index=AQI|state of charge=SoC"
	"|living room=Living|dining room=Dining|laundry room=Laundry|utility room=Utility"
	"|bathroom=Bath|washing machine=Washer|tumble dryer=Dryer|refrigerator=Fridge|television=TV"
	"|air conditioner=AC|air conditioning=AC|home assistant=HA|raspberry pi=Pi"
	"|temperatur=Temp|-temperatur=temp|luftfeuchtigkeit=Feuchte|luftfeuchte=Feuchte"
	"|feuchtigkeit=Feuchte|-feuchtigkeit=feuchte|batterie=Batt|batteriestand=Batt|badezimmer=Bad"
	"|wohnzimmer=WoZi|schlafzimmer=SchlaZi|kinderzimmer=KiZi|arbeitszimmer=Büro|erdgeschoss=EG"
	"|obergeschoss=OG|dachgeschoss=DG|waschmaschine=WaMa|fernseher=TV|photovoltaik=PV"
	"|température=Temp|humidité=Hum|salle de bain=SdB|salle de bains=SdB|consommation=Conso"
	"|extérieur=Ext|extérieure=Ext|intérieur=Int|intérieure=Int|réfrigérateur=Frigo"
	"|temperatura=Temp|humedad=Hum|batería=Bat|habitación=Hab|umidità=Umid|batteria=Batt"
	"|umidade=Umid|bateria=Bat|temperatuur=Temp|-temperatuur=temp|luchtvochtigheid=Vocht"
	"|batterij=Batt|luftfuktighet=Fukt|wilgotność=Wilg|температура=Темп|влажность=Влажн|";

static const struct {
	char keys[40], words[160];
} implied_words[] = {
	{ "°C °F ° K", "|temperature|temp|temperatur|température|temperatura|temperatuur|teplota"
	  "|lämpötila|температура|θερμοκρασία|" },
	{ "W kW MW", "|power|active power|leistung|puissance|potencia|potenza|potência|vermogen"
	  "|effekt|moc|мощность|" },
	{ "Wh kWh MWh", "|energy|energie|énergie|energía|energia|energi|энергия|" },
	{ "V mV", "|voltage|spannung|tension|tensión|tensione|spanning|napięcie|напряжение|" },
	{ "A mA", "|current|stromstärke|courant|corriente|corrente|ток|" },
	{ "hPa mbar bar Pa kPa psi inHg mmHg", "|pressure|druck|luftdruck|pression|presión"
	  "|pressione|luchtdruk|ciśnienie|давление|" },
	{ "lx", "|illuminance|illumination|lux|beleuchtungsstärke|helligkeit|luminosité"
	  "|iluminancia|" },
	{ "km/h m/s mph kn rpm Mbit/s", "|speed|geschwindigkeit|vitesse|velocidad|velocità"
	  "|snelheid|" },
	{ "dBm", "|signal strength|signal|rssi|signalstärke|" },
	{ "Hz", "|frequency|frequenz|fréquence|" },
	{ "%", "|percentage|percent|" },
	{ "ppm µg/m³ μg/m³", "|concentration|" },
	{ "door garage_door window opening", "|contact|opening|open|kontakt|ouverture|contacto|" },
	{ "motion occupancy smoke", "|detected|detection|" },
	{ "moisture", "|water leak|leak|moisture|" },
	{ "lock", "|lock|schloss|serrure|cerradura|slot|" },
	{ "weather", "|forecast|" },
	{ "climate", "|thermostat|termostato|thermostaat|" },
};
/* clang-format on */

const char *words_implied_by(const char *key)
{
	for (size_t i = 0; i < ARRAY_LEN(implied_words); i++)
		if (name_is_among(key, implied_words[i].keys))
			return implied_words[i].words;
	return "";
}
