//! Tests of the front end by itself: C goes in, and diagnostics or verified IR come out. The IR
//! interpreter runs the programs, so no assembler is needed.

mod diagnostics;
mod dialects;
mod layout;
mod limits;
mod lowering;

use burg_cfront::preprocess::{self, Context, Dialect, Standard};
use burg_cfront::{Options, STACK_SIZE, translate};
use burg_ir::{DataLayout, Endian, Interpreter, Module};

const LP64: DataLayout = DataLayout::lp64(Endian::Little);

struct Outcome {
    module: Option<Module>,
    /// Each as `error: MESSAGE` or `WARNING-NAME: MESSAGE`.
    messages: Vec<String>,
}

fn options(standard: Standard, gnu: bool) -> Options {
    let mut options = Options::default();
    options.dialect = Dialect { standard, gnu };
    options
}

fn compile_with(source: &str, options: &Options, layout: &DataLayout) -> Outcome {
    let work = || {
        let mut cx = Context::default();
        let mut settings = preprocess::Options::default();
        settings.dialect = options.dialect;
        let mut unit = preprocess::tokens(&mut cx, "test.c", source.into(), &settings, layout);
        let module = translate(&mut cx, &mut unit, options, layout);
        let describe = |(warning, text): (Option<&str>, &str)| {
            format!("{}: {text}", warning.unwrap_or("error"))
        };
        Outcome {
            module,
            messages: cx.messages().map(describe).collect(),
        }
    };
    let outcome = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK_SIZE)
            .spawn_scoped(scope, work);
        thread
            .expect("a thread starts")
            .join()
            .unwrap_or_else(|_| panic!("the front end panicked on:\n{source}"))
    });
    if let Some(Err(fault)) = outcome.module.as_ref().map(Module::verify) {
        panic!("{fault}, for:\n{source}");
    }
    outcome
}

fn compile(source: &str) -> Outcome {
    compile_with(source, &Options::default(), &LP64)
}

impl Outcome {
    #[track_caller]
    fn module(self) -> Module {
        self.module
            .unwrap_or_else(|| panic!("refused: {:#?}", self.messages))
    }

    /// What `main` returns.
    #[track_caller]
    fn run(self) -> i32 {
        let module = self.module();
        let mut interpreter = Interpreter::new(&module).expect("the module loads");
        interpreter.run_main(&["test"]).expect("the program runs")
    }
}
