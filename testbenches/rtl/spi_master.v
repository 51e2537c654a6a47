// One frame of SPI in mode 1. All times are in clock cycles.
module spi_master #(
    parameter BYTES = 6,
    parameter HALF_PERIOD = 1,
    parameter LEAD = 1,       // from select falling to the first edge
    parameter FIRST_GAP = 1,  // from the first byte's last edge to the next byte's first
    parameter GAP = 1,        // the same between later bytes
    parameter LAG = 1         // from the last edge to select rising
) (
    input wire clk,
    input wire start,
    input wire [8*BYTES-1:0] send,
    output reg [8*BYTES-1:0] received,
    output reg ss = 1,
    output reg sclk = 0,
    output reg mosi = 1,
    input wire miso
);
    integer cycles_left = 0;
    integer bits_done = 0;

    always @(posedge clk) begin
        if (ss) begin
            ss <= !start;
            bits_done <= 0;
            cycles_left <= LEAD;
        end else if (cycles_left > 1) begin
            cycles_left <= cycles_left - 1;
        end else if (bits_done == 8 * BYTES) begin
            ss <= 1;
        end else if (!sclk) begin
            sclk <= 1;
            mosi <= send[8*BYTES-1-bits_done];
            cycles_left <= HALF_PERIOD;
        end else begin
            sclk <= 0;
            received <= {received[8*BYTES-2:0], miso};
            bits_done <= bits_done + 1;
            if (bits_done == 8 * BYTES - 1) cycles_left <= LAG;
            else if (bits_done == 7) cycles_left <= FIRST_GAP;
            else if (bits_done % 8 == 7) cycles_left <= GAP;
            else cycles_left <= HALF_PERIOD;
        end
    end
endmodule
