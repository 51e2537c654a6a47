// From a 25 MHz clock, reads the angle sensor and the EC-1's DEVICEID once, 11 ms after power-on.
module reader #(
    parameter START_GAP = 375  // the sensor's t7 of 15 us, to the cycle
) (
    input wire clk,
    output wire angle_ss, angle_sclk, angle_out,
    input wire angle_in,
    output wire esc_ss, esc_sclk, esc_mosi,
    input wire esc_miso,
    output wire [15:0] angle_word,
    output wire [31:0] device_id
);
    localparam COMMAND_AT = 275000;
    localparam POLL_AT = COMMAND_AT + 250;

    integer cycle = 0;
    always @(posedge clk) cycle <= cycle + 1;

    wire [79:0] angle_frame;
    assign angle_word = angle_frame[63:48];
    spi_master #(.BYTES(10), .HALF_PERIOD(30), .LEAD(60), .FIRST_GAP(START_GAP), .GAP(320), .LAG(60)) angle (
        .clk(clk), .start(cycle == COMMAND_AT), .send({8'hAA, {9{8'hFF}}}), .received(angle_frame),
        .ss(angle_ss), .sclk(angle_sclk), .mosi(angle_out), .miso(angle_in));

    wire [47:0] esc_frame;
    assign device_id = esc_frame[31:0];
    spi_master esc (
        .clk(clk), .start(cycle == COMMAND_AT || cycle == POLL_AT),
        .send(cycle < POLL_AT ? 48'h0104_3000_0000 : 48'h0), .received(esc_frame),
        .ss(esc_ss), .sclk(esc_sclk), .mosi(esc_mosi), .miso(esc_miso));
endmodule
