//! Generates the gRPC messages and stubs. `protox` parses the schema, so no `protoc` is needed.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=proto");
    #[cfg(feature = "grpc")]
    tonic_prost_build::configure()
        .build_transport(false)
        .bytes(".")
        .skip_debug(["."])
        .compile_fds(protox::compile(["sdmm/worker/v1/worker.proto"], ["proto"])?)?;
    Ok(())
}
