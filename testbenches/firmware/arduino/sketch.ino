// Bit-bangs the angle sensor, reads the EC-1 through SPI, and keeps the angle in an EEPROM through Wire.
#include <SPI.h>
#include <Wire.h>

const int SENSOR_SS = 5, SENSOR_CLOCK = 6, SENSOR_DATA = 7, EEPROM_ADDRESS = 0x50;

void setup() {
    Serial.begin(115200);
    digitalWrite(SENSOR_SS, HIGH);
    pinMode(SENSOR_SS, OUTPUT);
    pinMode(SENSOR_CLOCK, OUTPUT);
    SPI.begin();
    Wire.begin();
    delay(60);

    SPI.beginTransaction(SPISettings(8000000, MSBFIRST, SPI_MODE1));
    escFrame(0x0104, 0x3000);
    Serial.print(F("device id: "));
    Serial.println(escFrame(0, 0), HEX);
    SPI.endTransaction();
}

void loop() {
    const word code = readSensor() >> 2;
    Serial.println("angle: " + String(code * 360.0 / 16384) + " deg");

    Wire.beginTransmission(EEPROM_ADDRESS);
    Wire.write(0);
    Wire.write(highByte(code));
    Wire.endTransmission();
    delay(6);
    Wire.beginTransmission(EEPROM_ADDRESS);
    Wire.write(0);
    Wire.endTransmission(false);
    Wire.requestFrom(EEPROM_ADDRESS, 1);
    Serial.print("stored: ");
    Serial.println(Wire.read());
    delay(100);
}

uint32_t escFrame(word command, word address) {
    digitalWrite(SS, LOW);
    SPI.transfer16(command);
    const uint32_t high = SPI.transfer16(address);
    const uint32_t low = SPI.transfer16(0);
    digitalWrite(SS, HIGH);
    return high << 16 | low;
}

// The data line is open-drain, so a 1 is sent by letting go.
byte sensorByte(byte sent) {
    byte received = 0;
    for (int i = 7; i >= 0; i--) {
        digitalWrite(SENSOR_CLOCK, HIGH);
        pinMode(SENSOR_DATA, bitRead(sent, i) ? INPUT : OUTPUT);
        digitalWrite(SENSOR_CLOCK, LOW);
        bitWrite(received, i, digitalRead(SENSOR_DATA));
    }
    delayMicroseconds(15);
    return received;
}

word readSensor() {
    byte frame[10];
    digitalWrite(SENSOR_SS, LOW);
    for (int i = 0; i < 10; i++) frame[i] = sensorByte(i == 0 ? B10101010 : 0xFF);
    digitalWrite(SENSOR_SS, HIGH);
    return word(frame[2], frame[3]);
}
