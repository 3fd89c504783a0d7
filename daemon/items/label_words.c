#include "items/label_words.h"

#include <stdio.h>
#include <string.h>

#include "proto/base/alloc.h"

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

/* The first line of each has its keys, each between spaces. */
static const char said_words[][200] = {
	" °C °F ° K \n|temperature|temp|temperatur|température|temperatura|temperatuur|teplota"
		"|lämpötila|температура|θερμοκρασία|",
	" W kW MW \n|power|active power|leistung|puissance|potencia|potenza|potência|vermogen|effekt"
		"|moc|мощность|",
	" Wh kWh MWh \n|energy|energie|énergie|energía|energia|energi|энергия|",
	" V mV \n|voltage|spannung|tension|tensión|tensione|spanning|napięcie|напряжение|",
	" A mA \n|current|stromstärke|courant|corriente|corrente|ток|",
	" hPa mbar bar Pa kPa psi inHg mmHg \n|pressure|druck|luftdruck|pression|presión|pressione"
		"|luchtdruk|ciśnienie|давление|",
	" lx \n|illuminance|illumination|lux|beleuchtungsstärke|helligkeit|luminosité|iluminancia|",
	" km/h m/s mph kn rpm Mbit/s \n|speed|geschwindigkeit|vitesse|velocidad|velocità|snelheid|",
	" dBm \n|signal strength|signal|rssi|signalstärke|",
	" Hz \n|frequency|frequenz|fréquence|",
	" % \n|percentage|percent|",
	" ppm µg/m³ μg/m³ \n|concentration|",
	" door garage_door window opening \n|contact|opening|open|kontakt|ouverture|contacto|",
	" motion occupancy smoke \n|detected|detection|",
	" moisture \n|water leak|leak|moisture|",
	" lock \n|lock|schloss|serrure|cerradura|slot|",
	" weather \n|forecast|",
	" climate \n|thermostat|termostato|thermostaat|",
};
/* clang-format on */

const char *words_said_by(const char *key)
{
	char spaced[24];

	if (!key || snprintf(spaced, sizeof spaced, " %s ", key) >= (int)sizeof spaced)
		return "";
	for (size_t i = 0; i < ARRAY_LEN(said_words); i++) {
		const char *words = strchr(said_words[i], '\n');

		if (memmem(said_words[i], (size_t)(words - said_words[i]), spaced, strlen(spaced)))
			return words + 1;
	}
	return "";
}
