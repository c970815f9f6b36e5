//! The window itself, and the picture in it.

use std::num::NonZeroU32;
use std::rc::Rc;

use crate::{PlayError, Result};
use pcjr_screen::{Frame, View};
use softbuffer::{Context, SoftBufferError, Surface};
use winit::dpi::{LogicalSize, PhysicalPosition};
use winit::event_loop::ActiveEventLoop;
use winit::window::{CursorGrabMode, Fullscreen, Window};

use super::cause;
use super::overlay::{Overlay, pixel};
use super::scale::{self, Area};

/// Three pixels to a scan line, and for small monitors one to a sample.
const USUAL_SIZE: LogicalSize<u32> = LogicalSize::new(920, 690);
const SMALL_SIZE: LogicalSize<u32> = LogicalSize::new(736, 552);
const SMALL_MONITOR_HEIGHT: f64 = 800.0;

pub struct Screen {
    surface: Surface<Rc<Window>, Rc<Window>>,
    /// The last frame, a 0RGB value to a sample.
    dots: Vec<u32>,
    picture_at: (usize, usize),
    overlay: Overlay,
}

impl Screen {
    pub fn open(events: &ActiveEventLoop) -> Result<Screen, String> {
        let is_small = events.primary_monitor().is_some_and(|monitor| {
            f64::from(monitor.size().height) / monitor.scale_factor() < SMALL_MONITOR_HEIGHT
        });
        let attributes = Window::default_attributes()
            .with_title("pcjr")
            .with_inner_size(if is_small { SMALL_SIZE } else { USUAL_SIZE })
            .with_min_inner_size(LogicalSize::new(320, 240));
        let window = Rc::new(events.create_window(attributes).map_err(cause)?);
        let context = Context::new(window.clone()).map_err(cause)?;
        Ok(Screen {
            surface: Surface::new(&context, window).map_err(cause)?,
            dots: vec![0; Frame::WIDTH * Frame::HEIGHT],
            picture_at: Frame::BORDER,
            overlay: Overlay::default(),
        })
    }

    pub fn window(&self) -> &Window {
        self.surface.window()
    }

    pub fn toggle_full_screen(&self) {
        let is_windowed = self.window().fullscreen().is_none();
        self.window()
            .set_fullscreen(is_windowed.then_some(Fullscreen::Borderless(None)));
    }

    pub fn set_frame(&mut self, frame: &Frame, mut view: View) {
        (view.native, view.aspect, view.border) = (false, false, true);
        self.picture_at = frame.picture_at();
        let image = frame.to_image(view);
        // The image has each scan line twice.
        let lines = image
            .as_chunks::<3>()
            .0
            .chunks_exact(Frame::WIDTH)
            .step_by(2);
        for (dots, line) in self.dots.chunks_exact_mut(Frame::WIDTH).zip(lines) {
            for (dot, &colour) in dots.iter_mut().zip(line) {
                *dot = pixel(colour);
            }
        }
        self.window().request_redraw();
    }

    pub fn set_overlay(&mut self, overlay: Overlay) {
        if overlay != self.overlay {
            self.overlay = overlay;
            self.window().request_redraw();
        }
    }

    /// Hides the pointer and keeps it in the window, or undoes that. Says whether the desktop agreed.
    pub fn grab_pointer(&self, is_grabbed: bool) -> bool {
        // Each desktop has at least one of the two kinds.
        let modes: &[_] = if is_grabbed {
            &[CursorGrabMode::Locked, CursorGrabMode::Confined]
        } else {
            &[CursorGrabMode::None]
        };
        let window = self.window();
        let is_done = modes
            .iter()
            .any(|&mode| window.set_cursor_grab(mode).is_ok());
        window.set_cursor_visible(!(is_grabbed && is_done));
        is_done
    }

    /// Where a point is on the picture inside the border, from 0 to 1 across and down.
    pub fn locate(&self, point: PhysicalPosition<f64>) -> [f64; 2] {
        let size = self.window().inner_size();
        let area = Area::within((size.width as usize, size.height as usize));
        let x = (point.x - area.left as f64) * Frame::WIDTH as f64 / area.width.max(1) as f64;
        let y = (point.y - area.top as f64) * Frame::HEIGHT as f64 / area.height.max(1) as f64;
        [
            (x - self.picture_at.0 as f64) / Frame::PICTURE_WIDTH as f64,
            (y - self.picture_at.1 as f64) / Frame::PICTURE_HEIGHT as f64,
        ]
    }

    pub fn draw(&mut self) -> Result<()> {
        let failed = |error: SoftBufferError| PlayError::Draw(error.to_string());
        let size = self.window().inner_size();
        let (Some(width), Some(height)) =
            (NonZeroU32::new(size.width), NonZeroU32::new(size.height))
        else {
            return Ok(());
        };
        let mut dots = self.dots.clone();
        self.overlay.draw(&mut dots);
        self.surface.resize(width, height).map_err(failed)?;
        let mut pixels = self.surface.buffer_mut().map_err(failed)?;
        scale::fit(
            &dots,
            Frame::WIDTH,
            &mut pixels,
            (size.width as usize, size.height as usize),
        );
        pixels.present().map_err(failed)
    }
}
