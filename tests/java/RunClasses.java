import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.FileInputStream;
import java.lang.classfile.ClassFile;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Links each class in a file, and calls its static method "run" if it has one. Prints one line for each:
 * what that returned, "ran", or what was thrown. A NullPointerException counts as having run.
 *
 * <p>The file has each class behind its length as a u4. An empty class ends a group, which has one loader.
 */
public class RunClasses {
    static class Loader extends ClassLoader {
        final Map<String, byte[]> classes = new LinkedHashMap<>();

        Loader() {
            super(getPlatformClassLoader());
        }

        @Override
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            byte[] bytes = classes.get(name);
            if (bytes == null) {
                throw new ClassNotFoundException(name);
            }
            return defineClass(name, bytes, 0, bytes.length);
        }

        String run(String name) throws ReflectiveOperationException {
            try {
                Class<?> loaded = Class.forName(name, true, this);
                if (ClassFile.of().parse(classes.get(name)).methods().stream()
                        .noneMatch(method -> method.methodName().equalsString("run"))) {
                    return "ran";
                }
                Method run = loaded.getDeclaredMethod("run");
                run.setAccessible(true);
                return run.invoke(null) instanceof String text ? text : "ran";
            } catch (InvocationTargetException wrapper) {
                return wrapper.getCause() instanceof NullPointerException ? "ran" : describe(wrapper.getCause());
            } catch (LinkageError error) {
                return describe(error);
            }
        }
    }

    static String describe(Throwable thrown) {
        return thrown.getClass().getSimpleName() + ' ' + String.valueOf(thrown.getMessage()).lines().findFirst().orElse("");
    }

    public static void main(String[] arguments) throws Exception {
        StringBuilder lines = new StringBuilder();
        Loader loader = new Loader();
        try (var in = new DataInputStream(new BufferedInputStream(new FileInputStream(arguments[0])))) {
            while (in.available() > 0) {
                byte[] bytes = in.readNBytes(in.readInt());
                if (bytes.length > 0) {
                    loader.classes.put(ClassFile.of().parse(bytes).thisClass().asInternalName().replace('/', '.'), bytes);
                    continue;
                }
                for (String name : loader.classes.keySet()) {
                    lines.append(loader.run(name)).append('\n');
                }
                lines.append('\n');
                loader = new Loader();
            }
        }
        System.out.print(lines);
    }
}
